import type { Column } from '../../connectors/api/column.js';
import type { Part } from '../../connectors/api/part.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import type { SluiceError } from '../../errors/sluice-error.js';
import { decodedFile, isWithinLayout } from './decoded-file.js';
import { LoadedFile, skipsBadRows } from './loaded-file.js';
import { mapInParallel } from './map-in-parallel.js';
import { Meter } from './meter.js';
import { cacheKeyOf, openBytesPart, type NamedFile } from './open-bytes-part.js';
import { openCopyPart } from './open-copy-part.js';
import { openRowsPart } from './open-rows-part.js';
import { PartConstants } from './part-constants.js';
import { Rejects } from './rejects.js';
import type { ScannedFile } from './scanned-file.js';
import { formatContext, type Workspace } from './workspace.js';

/** A store can look at many slots in one round trip only if it is asked for them together. */
const KEYS_AT_ONCE = 256;

/** Brings the parts of one scan to where DuckDB can read them, and gives the SQL that does. */
export class PartLoader {
  /** How many bytes have come from the source. */
  bytes = 0;
  readonly rejects = new Rejects();
  /** Files that are read in the same way share one call of DuckDB's reader. */
  private readonly groups = new Map<string, ScannedFile[]>();
  private readonly constants: readonly PartConstants[];

  constructor(
    private readonly columns: readonly Column[],
    private readonly workspace: Workspace,
    private readonly meter = new Meter(),
  ) {
    this.constants = columns.map((column) => new PartConstants(column));
  }

  /** May be called again with more parts. */
  async load(parts: readonly Part[]): Promise<void> {
    for (const constants of this.constants) await constants.add(parts, formatContext(this.workspace));
    const { workspace, meter } = this;
    meter.parts += parts.length;
    const keyOf = async (part: Part): Promise<string | undefined> =>
      part.kind === 'bytes' ? cacheKeyOf(part, workspace) : undefined;
    const keys = await mapInParallel(parts, workspace.signal, keyOf, KEYS_AT_ONCE);
    const loaded = await mapInParallel([...parts.entries()], workspace.signal, ([index, part], signal) =>
      this.loadPart(meter.watching(part), keys[index], { ...workspace, signal }).finally(
        () => meter.partsDone++,
      ),
    );
    for (const file of loaded.flat()) {
      const key = JSON.stringify([file.fieldsSql([]), file.readers.map((reader) => reader?.sql)]);
      const group = this.groups.get(key);
      if (group) group.push(file);
      else this.groups.set(key, [file]);
    }
  }

  /** A query in parentheses over all parts loaded so far, with the columns `c0`, `c1` and so on. */
  relation(): string {
    const named = (values: readonly string[]): string =>
      values.map((sql, index) => `${sql} AS ${columnAt(index)}`).join(', ');
    const selects = [...this.groups.values()].map((files) => {
      const [first] = files;
      const parts = files.map(({ part }) => part);
      const values = this.constants.map(
        (constants, index) => first?.readers[index]?.sql ?? constants.sql(parts),
      );
      return `SELECT ${named(values)} FROM (${first?.fieldsSql(files.map(({ path }) => path))})`;
    });
    if (selects.length > 0) return `(${selects.join(' UNION ALL ')})`;
    return `(SELECT ${named(this.columns.map(({ type }) => `CAST(NULL AS ${storageType(type)})`))} WHERE false)`;
  }

  /** After a statement over `relation()` has failed: the first bad row or value, if there is one. */
  async diagnose(): Promise<SluiceError | undefined> {
    for (const file of [...this.groups.values()].flat()) {
      const error = await file.diagnose(formatContext(this.workspace));
      if (error) return error;
    }
    return undefined;
  }

  private async loadPart(part: Part, key: string | undefined, workspace: Workspace): Promise<ScannedFile[]> {
    if (key !== undefined && part.kind === 'bytes' && isWithinLayout(part, this.columns)) {
      const path = workspace.cache?.decoded(key, part, workspace);
      if (path !== undefined) return [decodedFile(part, path, this.columns)];
    }
    const { files, bytes } = await this.open(part, workspace, key);
    this.bytes += bytes;
    const loaded: LoadedFile[] = [];
    for (const { name, file } of files) {
      const context = formatContext(workspace);
      const bound = await LoadedFile.bind(part, name, file, this.columns, context);
      if (skipsBadRows(part)) await bound.skipBadValues(this.rejects, context);
      loaded.push(bound);
    }
    return loaded;
  }

  private open(
    part: Part,
    workspace: Workspace,
    cacheKey?: string,
  ): Promise<{ files: NamedFile[]; bytes: number }> {
    switch (part.kind) {
      case 'bytes':
        return openBytesPart(part, workspace, { rejects: this.rejects, cacheKey });
      case 'rows':
        return openRowsPart(part, this.columns, workspace, this.rejects);
      case 'copy':
        return openCopyPart(part, this.columns, workspace);
    }
  }
}
