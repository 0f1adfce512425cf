import { buffer } from 'node:stream/consumers';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { inParallel } from '../../api/in-parallel.js';
import { damagedTable } from '../damaged-table.js';
import { LOG_FOLDER, type TableFolder } from '../table-folder.js';
import { parseActions, type Action } from './actions.js';
import { LogFiles } from './log-files.js';
import { LAST_CHECKPOINT, listLog, logName, type LogListing } from './log-listing.js';
import { readCheckpoint } from './read-checkpoint.js';
import { Snapshot } from './snapshot.js';

/** Reads a table's log for one statement. Each call lists it again. */
export class DeltaLog {
  private readonly files: LogFiles;

  constructor(readonly folder: TableFolder) {
    this.files = new LogFiles(folder);
  }

  /** Undefined where there is no table. */
  async latest(): Promise<Snapshot | undefined> {
    const hinted = await this.hintedVersion();
    const listing = await listLog(this.folder, hinted);
    // The hint may be stale, and a listing may miss a commit that is made meanwhile, but show the next.
    const sure =
      missingVersion(listing, listing.latest) === undefined && (listing.latest >= 0 || hinted === undefined);
    const chosen = sure ? listing : await listLog(this.folder);
    if (chosen.latest >= 0) return this.snapshot(chosen, chosen.latest);
    if (hinted !== undefined) throw damagedTable(`its log has nothing but ${LAST_CHECKPOINT}`);
    return undefined;
  }

  async existing(): Promise<Snapshot> {
    const snapshot = await this.latest();
    if (!snapshot) throw this.missing();
    return snapshot;
  }

  async at(version: number): Promise<Snapshot> {
    const listing = await listLog(this.folder);
    if (listing.latest < 0) throw this.missing();
    const refusal = (problem: string): SluiceError =>
      new SluiceError(SqlState.invalidParameterValue, `version ${version} of the Delta table ${problem}`);
    if (version > listing.latest) throw refusal(`does not exist; the latest is ${listing.latest}`);
    if (missingVersion(listing, version) !== undefined) throw refusal('is no longer in its log');
    return this.snapshot(listing, version);
  }

  /** What one commit has done. */
  commit(version: number, listing?: LogListing): Promise<Action[]> {
    const slot = listing?.commits.get(version) ?? { name: logName(this.folder, version, '.json') };
    return this.files.actionsOf([slot], async () => parseActions(await this.folder.read(slot), slot.name));
  }

  missing(): SluiceError {
    const message = `there is no Delta table at "${this.folder.path}": it has no ${LOG_FOLDER} with a commit`;
    return new SluiceError(SqlState.undefinedFile, message, {
      hint: 'Check the path. An INSERT or CALL sluice.create_source makes the table.',
    });
  }

  private async snapshot(listing: LogListing, version: number): Promise<Snapshot> {
    const gap = missingVersion(listing, version);
    if (gap !== undefined) throw damagedTable(`version ${gap} is missing from its log`);
    const checkpoint = listing.checkpoints.find((each) => each.version <= version);
    const start = checkpoint
      ? await this.files.actionsOf(checkpoint.parts, () => readCheckpoint(this.folder, checkpoint))
      : [];
    const later = [...listing.commits].filter(
      ([each]) => each > (checkpoint?.version ?? -1) && each <= version,
    );
    const commits = await inParallel(later, ([each]) => this.commit(each, listing));
    await this.files.remember([checkpoint?.parts ?? [], ...later.map(([, slot]) => [slot])]);
    return new Snapshot(version, [start, ...commits].flat());
  }

  /** It only spares the listing of older versions, so no failure to read it matters. */
  private async hintedVersion(): Promise<number | undefined> {
    try {
      const bytes = await buffer(
        this.folder.store.fetch({ name: this.folder.nameOf(`${LOG_FOLDER}/${LAST_CHECKPOINT}`) }),
      );
      const { version } = JSON.parse(bytes.toString()) as { version: number };
      return Number.isSafeInteger(version) && version >= 0 ? version : undefined;
    } catch {
      return undefined;
    }
  }
}

/** The first commit that `version` is built on, and that the listing lacks. */
function missingVersion({ checkpoints, commits }: LogListing, version: number): number | undefined {
  const start = checkpoints.find((checkpoint) => checkpoint.version <= version)?.version ?? -1;
  for (let each = start + 1; each <= version; each++) if (!commits.has(each)) return each;
  return undefined;
}
