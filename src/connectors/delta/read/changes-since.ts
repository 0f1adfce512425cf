import { unsupported } from '../../../errors/sluice-error.js';
import type { Changes, ChangesRequest, StreamStart } from '../../api/changes.js';
import type { Table } from '../../api/column.js';
import { withoutSkipped } from '../../slots/changes/slot-changes.js';
import type { DeltaOptions } from '../delta-options.js';
import type { Add } from '../log/actions.js';
import type { DeltaLog } from '../log/delta-log.js';
import { listLog } from '../log/log-listing.js';
import type { Snapshot } from '../log/snapshot.js';
import type { TableSchema } from '../log/table-schema.js';
import { versionAt } from '../log/version-at.js';
import { isOfThePast } from './chosen-snapshot.js';
import { addedFiles, cannotFollow, standingFiles, type Position } from './file-batch.js';
import { slotOf } from './file-parts.js';
import { partitionKey } from './partition-text.js';
import { scanFiles } from './scan-files.js';

/** A stream from the beginning takes the table as it stands, and then the files that each later version adds. */
export async function changesSince(
  log: DeltaLog,
  table: Table<DeltaOptions>,
  request: ChangesRequest,
): Promise<Changes> {
  const { folder } = log;
  const { options } = table;
  if (isOfThePast(options)) throw unsupported('a stream from a past version of a Delta table');
  const known = request.position === undefined ? undefined : (JSON.parse(request.position) as Position);
  // Most rounds find nothing new, and cost one short listing.
  if (known && known.after === undefined && (await listLog(folder, known.version)).latest === known.version)
    return {
      position: JSON.stringify(known),
      isEmpty: true,
      lag: 0,
      scan: () => Promise.resolve({ parts: [] }),
    };

  const latest = await log.existing();
  const position = known ?? (await startOf(log, latest, request.start));
  if (position.tableId !== latest.metadata.id || position.version > latest.version)
    throw cannotFollow('the Delta table has been replaced by another');
  const batch =
    position.after === undefined
      ? await addedFiles(log, position, latest.version, options)
      : standingFiles(
          position.version === latest.version ? latest : await log.at(position.version),
          position,
          options,
        );

  const wanted = new Set(
    withoutSkipped(
      batch.files.map((file) => slotOf(folder, file)),
      request.skip,
    ).map(({ name }) => name),
  );
  const files = batch.files.filter((file) => wanted.has(slotOf(folder, file).name));
  // The files are read by today's schema, which knows the columns that have been added or renamed since.
  const { schema } = latest;
  if (!files.every((file) => isPartitionedBy(schema, file)))
    throw cannotFollow('the Delta table has been given other partition columns');
  const { next, warning } = batch;
  return {
    position: JSON.stringify(next),
    isEmpty: files.length === 0,
    lag: latest.version - next.version + Number(next.after !== undefined),
    warning,
    scan: (scan) => scanFiles({ folder, schema, version: next.version, files }, table, scan),
  };
}

async function startOf(log: DeltaLog, latest: Snapshot, start: StreamStart): Promise<Position> {
  const tableId = latest.metadata.id;
  if (start.kind !== 'time')
    return { tableId, version: latest.version, after: start.kind === 'now' ? undefined : '' };
  const before = await versionAt(log, latest, start.time.getTime() - 1);
  return { tableId, version: Math.min(before ?? -1, latest.version) };
}

function isPartitionedBy({ partitions }: TableSchema, file: Add): boolean {
  const count = Object.keys(file.partitionValues ?? {}).length;
  return count === partitions.length && partitions.every((field) => partitionKey(file, field) !== undefined);
}
