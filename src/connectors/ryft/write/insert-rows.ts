import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Table } from '../../api/column.js';
import type { ConnectorContext } from '../../api/context.js';
import type { InsertRequest } from '../../api/table-connector.js';
import { takeTurn } from '../../slots/take-turn.js';
import { openCluster } from '../cluster/open-cluster.js';
import type { Partitioners } from '../cluster/partitioner.js';
import { namedColumn, Routing } from '../cluster/routing.js';
import { invalidOption } from '../../api/invalid-option.js';
import { dataColumns } from '../records/metadata.js';
import type { RyftOptions } from '../ryft-options.js';
import { hasWildcard } from '../sources/file-pattern.js';
import { tablePattern } from '../sources/table-pattern.js';
import { newFile } from './new-file.js';
import { Outputs } from './outputs.js';
import { planCommit, type CommitPlan } from './plan-commit.js';

export async function insertRows(
  table: Table<RyftOptions>,
  request: InsertRequest,
  context: ConnectorContext,
  partitioners: Partitioners,
): Promise<void> {
  const { options } = table;
  if (!options.local && options.partitioner !== undefined) {
    throw invalidOption('local', 'must be true where a partitioner places the rows');
  }
  if (options.overwrite && options.files?.includes(',')) {
    throw invalidOption('overwrite', 'needs the option "files" to be one name or glob');
  }
  const pattern = tablePattern(options);
  const routing = new Routing(
    table,
    await openCluster(options, context),
    partitioners,
    request.batch?.number,
  );
  const commit = async (): Promise<void> => {
    const plan = await planCommit(table, routing.shards, request);
    if (request.batch?.isRepeat) await Promise.all(plan.writers.map(({ changes }) => changes.clearStage()));
    await allOrNothing(plan, () => stageRows(table, request, routing, plan));
  };
  // Commits that change the same file must each see what the one before has left.
  const isIndependent = hasWildcard(pattern) && !options.overwrite;
  return isIndependent
    ? commit()
    : takeTurn(JSON.stringify([options.url, options.consul_url, pattern]), commit);
}

async function allOrNothing({ writers }: CommitPlan, stage: () => Promise<void>): Promise<void> {
  try {
    await stage();
    for (const writer of writers) await writer.publish();
  } catch (error) {
    const notes = await Promise.all(writers.map(({ changes }) => changes.undo()));
    const detail = notes.filter((note) => note !== undefined).join(' ');
    const { code, message, details } = SluiceError.from(error);
    // Each step has had its retries, and the commit as a whole must not be sent again.
    const lasting = { ...details, transient: false };
    if (detail === '') throw new SluiceError(code, message, lasting);
    throw new SluiceError(
      SqlState.transactionResolutionUnknown,
      `${message}; the write could not be taken back`,
      { ...lasting, detail },
    );
  }
  await Promise.all(writers.map(({ changes }) => changes.finish()));
}

async function stageRows(
  table: Table<RyftOptions>,
  request: InsertRequest,
  routing: Routing,
  plan: CommitPlan,
): Promise<void> {
  const columns = dataColumns(table.columns);
  const keyColumn = namedColumn({ ...table, columns }, 'partition_by');
  const keyIndex = columns.findIndex((column) => column === keyColumn);
  const place = routing.placer(columns, [...plan.shards.values()]);
  const outputs = new Outputs(request);
  for await (const rows of request.rows(columns)) {
    for (const row of rows)
      outputs.add(place(row), keyColumn && [keyColumn.name, row[keyIndex] ?? null], row);
    if (outputs.isFull) await outputs.flush();
  }

  // Even without rows, the table's file or folder must come to exist, or it could not be read.
  const [first] = plan.shards.values();
  if (request.rowCount === 0 && first) {
    if (plan.destination.kind !== 'new-files') outputs.addEmpty(first);
    else for (const { changes } of first.writers) await newFile(changes, 'empty').write(Buffer.alloc(0));
  }
  await outputs.flush();
}
