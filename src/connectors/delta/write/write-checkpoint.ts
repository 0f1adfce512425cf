import { randomUUID } from 'node:crypto';
import { assertWritable, publish } from '../../slots/publish.js';
import type { Action } from '../log/actions.js';
import { WRITTEN_CHECKPOINT } from '../log/checkpoint-schema.js';
import type { DeltaLog } from '../log/delta-log.js';
import { LAST_CHECKPOINT, logName } from '../log/log-listing.js';
import type { Snapshot } from '../log/snapshot.js';
import { LOG_FOLDER, type TableFolder } from '../table-folder.js';
import { fileOf, putIfAbsent } from './atomic-store.js';
import { fileRetention } from './retention.js';
import { assertKnownToWriter } from './writer-features.js';

const INTERVAL = 10;

/** Follows the commit of `version`, which stands whatever happens here. A checkpoint that fails is made up for by the next. */
export async function checkpointIfDue(
  log: DeltaLog,
  base: Snapshot | undefined,
  version: number,
): Promise<void> {
  if (!base || version % (Number(base.property('checkpointInterval')) || INTERVAL) !== 0) return;
  try {
    await writeCheckpoint(log.folder, await log.existing());
  } catch {
    // The log is whole without it.
  }
}

/** A classic checkpoint in one file, which every reader knows. */
async function writeCheckpoint(folder: TableFolder, snapshot: Snapshot): Promise<void> {
  assertKnownToWriter(snapshot);
  const wantsParsedStatistics =
    snapshot.isOn('checkpoint.writeStatsAsStruct') ||
    snapshot.property('checkpoint.writeStatsAsJson')?.toLowerCase() === 'false';
  if (wantsParsedStatistics || snapshot.files.some(({ stats, stats_parsed }) => stats_parsed && !stats))
    return;

  const { store, context } = folder;
  const { version } = snapshot;
  const actions = actionsOf(snapshot);
  const frame = await context.frames.ofRecords(actions, WRITTEN_CHECKPOINT);
  const [file, more] = await frame.write(WRITTEN_CHECKPOINT.map(({ name }) => name));
  if (
    !file ||
    more ||
    !(await putIfAbsent(folder, logName(folder, version, '.checkpoint.parquet'), file.content))
  )
    return;

  const name = folder.nameOf(`${LOG_FOLDER}/${LAST_CHECKPOINT}`);
  const upload = {
    name,
    content: fileOf(JSON.stringify({ version, size: actions.length })),
    replaces: await folder.find(name),
  };
  assertWritable(store);
  await publish(store, { uploads: [upload], replaced: [] }, randomUUID(), context.signal);
}

function actionsOf(snapshot: Snapshot): Action[] {
  const { protocol, metadata, files, tombstones, transactions, domains } = snapshot;
  const expiry = Date.now() - fileRetention(snapshot);
  return [
    { protocol },
    {
      metaData: {
        ...metadata,
        format: { ...metadata.format, options: metadata.format.options ?? {} },
        configuration: metadata.configuration ?? {},
      },
    },
    ...[...transactions.values()].map((txn) => ({ txn })),
    ...[...domains.values()].filter(({ removed }) => !removed).map((domainMetadata) => ({ domainMetadata })),
    ...files.map((file) => ({
      add: { ...file, partitionValues: file.partitionValues ?? {}, dataChange: false },
    })),
    ...tombstones
      .filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > expiry)
      .map((file) => ({ remove: { ...file, dataChange: false } })),
  ];
}
