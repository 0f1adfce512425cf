import { randomUUID } from 'node:crypto';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import { isInstant } from '../../../types/sql-type.js';
import type { Frame, WrittenFile } from '../../api/frames.js';
import { inParallel } from '../../api/in-parallel.js';
import { partitionFolder } from '../../slots/partitions.js';
import { isoInstantText, parseIsoInstant } from '../iso-instant.js';
import { pathOf, type Action, type Add } from '../log/actions.js';
import type { Snapshot } from '../log/snapshot.js';
import type { TableFolder } from '../table-folder.js';
import { putIfAbsent, removeFiles } from './atomic-store.js';
import { fileStatistics } from './file-statistics.js';

const OWN_ENDING = '.sluice.snappy.parquet';
/** Readers take the values from the log. A folder's name must only fit the disk. */
const SHOWN_LENGTH = 40;

export function isOwnFile(name: string): boolean {
  return name.endsWith(OWN_ENDING);
}

/** The files that one commit uploads. They are no part of the table until the commit names them. */
export class DataFiles {
  private readonly uploaded = new Set<string>();
  private readonly written = new Map<string, readonly Add[]>();

  constructor(private readonly folder: TableFolder) {}

  /**
   * Writes the rows, unless an earlier attempt has written those of this `key` in the same layout. Rows that differ in the
   * fields `apart` go to different files, as those of different partitions do.
   */
  async write(
    key: string,
    snapshot: Snapshot,
    rows: () => Promise<Frame> | Frame,
    apart: readonly string[] = [],
  ): Promise<readonly Add[]> {
    const { fields, partitions } = snapshot.schema;
    const id = JSON.stringify([key, fields, partitions]);
    const known = this.written.get(id);
    if (known) return known;
    const stored = fields.filter((field) => !partitions.includes(field));
    const namesOf = (list: readonly ParquetField[]): string[] => list.map(({ name }) => name);
    const files = await (await rows()).write(namesOf(stored), [...namesOf(partitions), ...apart]);
    const adds = await inParallel(files, (file) => this.upload(file, snapshot));
    this.written.set(id, adds);
    return adds;
  }

  /** What cannot be removed now is left for a vacuum. */
  async discardAllBut(committed: readonly Action[]): Promise<void> {
    for (const { add } of committed) if (add) this.uploaded.delete(pathOf(add));
    const names = [...this.uploaded].map((path) => this.folder.nameOf(path));
    await inParallel(names, (name) => removeFiles(this.folder, [name]).catch(() => undefined));
  }

  private async upload(file: WrittenFile, snapshot: Snapshot): Promise<Add> {
    const values = snapshot.schema.partitions.map(
      (field, index) => [field.storedName, loggedValue(file.partition[index] ?? null, field)] as const,
    );
    const folders = values.map(([name, value]) =>
      partitionFolder(name, value && [...value].slice(0, SHOWN_LENGTH).join('')),
    );
    const path = [...folders, `part-${randomUUID()}${OWN_ENDING}`].join('/');
    this.uploaded.add(path);
    await putIfAbsent(this.folder, this.folder.nameOf(path), file.content);
    return {
      path: encodeURI(path),
      partitionValues: Object.fromEntries(values),
      size: file.content.size,
      modificationTime: Date.now(),
      dataChange: true,
      stats: fileStatistics(file, snapshot),
    };
  }
}

function loggedValue(text: string | null, { name, type: stored }: ParquetField): string | null {
  const type = sqlTypeOf(stored);
  const refusal = (problem: string): SluiceError =>
    new SluiceError(SqlState.invalidParameterValue, `the partition column "${name}" cannot hold ${problem}`);
  if (text === null) return null;
  if (text === '') throw refusal('an empty text, which Delta reads as NULL');
  if (type.kind === 'bytea') throw unsupported(`the binary partition column "${name}"`);
  if (!isInstant(type)) return text;
  const instant = parseIsoInstant(text);
  if (instant === undefined) throw refusal('a date outside the years 1 to 9999');
  if (type.kind === 'date') return text;
  return type.kind === 'timestamptz'
    ? `${isoInstantText(instant)}Z`
    : isoInstantText(instant).replace('T', ' ');
}
