import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Table } from '../../api/column.js';
import type { Frame } from '../../api/frames.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { ChangeRequest } from '../../api/row-changes.js';
import type { InsertRequest, PartVersion } from '../../api/table-connector.js';
import type { DeltaOptions } from '../delta-options.js';
import { fileKey, type Action, type Add } from '../log/actions.js';
import type { DeltaLog } from '../log/delta-log.js';
import { Snapshot } from '../log/snapshot.js';
import { dataColumnsNamed, fieldOf } from '../read/bind-fields.js';
import { assertVacant } from './assert-vacant.js';
import { commit, type Version } from './commit.js';
import type { DataFiles } from './data-files.js';
import { insertedFrame } from './frames-of.js';
import { creationOf } from './new-table.js';
import { conflict, rewriteFiles } from './rewrite-files.js';
import { assertAllows } from './writer-features.js';

/** All that one transaction has done to a table. */
interface Write {
  readonly commitId: string;
  readonly parts?: readonly PartVersion[];
  readonly changes?: ChangeRequest;
  readonly insert?: InsertRequest;
}

export function writeRows(log: DeltaLog, table: Table<DeltaOptions>, write: Write): Promise<void> {
  const { batch } = write.insert ?? {};
  const txn = batch && { appId: `sluice-${batch.streamId}`, version: batch.number, lastUpdated: Date.now() };
  return commit(log, write.commitId, async (base, files) => {
    if (txn && (base?.transactions.get(txn.appId)?.version ?? -1) >= txn.version) return undefined;
    if (!base && !write.insert) throw log.missing();
    if (!base) await assertVacant(log);
    const creation = base ? [] : creationOf(table);
    const { info, actions } = await versionAfter(
      base ?? new Snapshot(-1, creation),
      log,
      table,
      write,
      files,
    );
    if (base && actions.length === 0) return undefined;
    return { info, actions: [...creation, ...(txn ? [{ txn }] : []), ...actions] };
  });
}

async function versionAfter(
  snapshot: Snapshot,
  { folder }: DeltaLog,
  table: Table<DeltaOptions>,
  { parts = [], changes, insert: given }: Write,
  files: DataFiles,
): Promise<Version> {
  const { columns, options } = table;
  const standing = filesWithout(snapshot, parts);
  const insert = given && isWanted(options, standing) ? given : undefined;
  const overwrites = insert !== undefined && options.save_mode === 'overwrite';
  const live = overwrites ? [] : standing;
  const key = dataColumnsNamed('upsert_key', options.upsert_key ?? [], columns).map((column) =>
    fieldOf(snapshot.schema, column),
  );
  const upserts = key.length > 0 && Boolean(insert?.rowCount) && !overwrites;
  const rewrites = upserts || (changes !== undefined && !overwrites);
  assertAllows(
    snapshot,
    rewrites ? 'rewrites files' : live.length < snapshot.files.length ? 'removes files' : 'appends',
  );
  assertSamePartitions(snapshot, table);

  let frame: Promise<Frame> | undefined;
  const inserted = (rows: InsertRequest): Promise<Frame> =>
    (frame ??= insertedFrame(folder, snapshot.schema, rows, columns));
  const appended = insert?.rowCount ? await files.write('inserted', snapshot, () => inserted(insert)) : [];
  const upsert = insert && upserts ? { rows: await inserted(insert), key } : undefined;
  const { removed, added } = rewrites
    ? await rewriteFiles({ folder, snapshot, live, changes, upsert }, files)
    : { removed: [], added: [] };

  const kept = new Set(live);
  const gone = [...snapshot.files.filter((file) => !kept.has(file)), ...removed];
  const operation = upserts ? 'MERGE' : insert ? 'WRITE' : changes?.updated.rowCount ? 'UPDATE' : 'DELETE';
  return {
    info: {
      operation,
      operationParameters: operation === 'WRITE' ? { mode: overwrites ? 'Overwrite' : 'Append' } : {},
      isBlindAppend: !rewrites && !overwrites && parts.length === 0,
    },
    actions: [...gone.map(removalOf), ...[...added, ...appended].map((add) => ({ add }))],
  };
}

function filesWithout({ files }: Snapshot, parts: readonly PartVersion[]): Add[] {
  const removed = new Set(parts.map(({ version }) => version));
  const standing = files.filter((file) => !removed.has(fileKey(file)));
  if (files.length - standing.length < removed.size) throw conflict('a file that is to be removed');
  return standing;
}

function isWanted({ save_mode }: DeltaOptions, standing: readonly Add[]): boolean {
  if (standing.length === 0 || save_mode !== 'error') return standing.length === 0 || save_mode !== 'ignore';
  throw new SluiceError(SqlState.duplicateFile, "the Delta table has rows already, and save_mode is 'error'");
}

function assertSamePartitions(
  { schema }: Snapshot,
  { columns, options: { partition_by } }: Table<DeltaOptions>,
): void {
  if (!partition_by) return;
  const wanted = dataColumnsNamed('partition_by', partition_by, columns).map(
    (column) => fieldOf(schema, column).name,
  );
  const actual = schema.partitions.map(({ name }) => name);
  if (JSON.stringify(wanted) !== JSON.stringify(actual))
    throw invalidOption(
      'partition_by',
      `differs from the Delta table's partition columns (${actual.join(', ') || 'none'})`,
    );
}

function removalOf({ path, partitionValues, size, deletionVector }: Add): Action {
  const file = {
    path,
    partitionValues: partitionValues ?? {},
    size,
    deletionVector: deletionVector ?? undefined,
  };
  return { remove: { ...file, deletionTimestamp: Date.now(), dataChange: true, extendedFileMetadata: true } };
}
