import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { DeltaOptions } from '../delta-options.js';
import { changesData, pathOf, type Add } from '../log/actions.js';
import type { DeltaLog } from '../log/delta-log.js';
import { listLog } from '../log/log-listing.js';
import type { Snapshot } from '../log/snapshot.js';

const MOST_BYTES = 256 << 20;
const MOST_VERSIONS = 100;

export interface Position {
  readonly tableId: string;
  /** The last one that the stream has taken, or is taking whole. */
  readonly version: number;
  /** While it is taking a version whole: the path of the last file so far. */
  readonly after?: string;
}

interface FileBatch {
  readonly files: readonly Add[];
  readonly next: Position;
  readonly warning?: string;
}

/** The next files of a version that is taken whole. */
export function standingFiles({ files }: Snapshot, position: Position, options: DeltaOptions): FileBatch {
  const waiting = files
    .filter((file) => pathOf(file) > (position.after ?? ''))
    .sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1));
  const taken: Add[] = [];
  for (const file of waiting) {
    taken.push(file);
    if (isFull(taken, options)) break;
  }
  const last = taken.length < waiting.length ? taken.at(-1) : undefined;
  return { files: taken, next: { ...position, after: last && pathOf(last) } };
}

/** The files that the next versions add. A version is never split, so the sink sees its rows together. */
export async function addedFiles(
  log: DeltaLog,
  position: Position,
  latest: number,
  options: DeltaOptions,
): Promise<FileBatch> {
  const listing = await listLog(log.folder, position.version + 1);
  const end = Math.min(latest, position.version + MOST_VERSIONS);
  let files: Add[] = [];
  let warning: string | undefined;
  let { version } = position;
  for (; version < end && !isFull(files, options); version++) {
    const subject = `version ${version + 1} of the Delta table`;
    if (!listing.commits.has(version + 1)) throw cannotFollow(`${subject} is no longer in its log`);
    const actions = await log.commit(version + 1, listing);
    if (!actions.some(({ remove }) => changesData(remove)))
      files = files.concat(actions.flatMap(({ add }) => (changesData(add) ? add : [])));
    else if (options.on_change === 'skip') warning = `${subject} changes or deletes rows, and was left out`;
    else if (version > position.version) break;
    else
      throw cannotFollow(
        `${subject} changes or deletes rows`,
        `Set the option "on_change" to 'skip' to leave such versions out.`,
      );
  }
  return { files, next: { ...position, version }, warning };
}

export function cannotFollow(reason: string, hint = 'Create the stream anew.'): SluiceError {
  return new SluiceError(SqlState.objectNotInPrerequisiteState, `the stream cannot go on: ${reason}`, {
    hint,
  });
}

function isFull(files: readonly Add[], { batch_files }: DeltaOptions): boolean {
  return files.length >= batch_files || files.reduce((sum, { size }) => sum + size, 0) >= MOST_BYTES;
}
