import { setTimeout } from 'node:timers/promises';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { MILLISECOND } from '../../../types/instants.js';
import type { Column } from '../../api/column.js';
import { inParallel } from '../../api/in-parallel.js';
import { commitRows, type Commit, type KeyedWriter } from '../../keyed/commit-rows.js';
import type { CassandraSession } from '../client/cassandra-session.js';
import { bindColumns } from '../schema/bind-columns.js';
import { scalarName } from '../schema/cql-type.js';
import { createIfAbsent, targetSchema } from '../schema/manage-tables.js';
import { columnsIn, nameList, primaryKeyOf, schemaOf, type TableSchema } from '../schema/table-schema.js';
import { identityOf, valuesOf, type Values } from '../values/row-key.js';
import { integerBytes } from '../values/serial-forms.js';
import { keyed, RowChanges, type RowChange } from './row-changes.js';

/** How many writes are under way at once. A batch would only put all of their load on one node. */
const WIDTH = 64;

export async function writeRows(
  session: CassandraSession,
  columns: readonly Column[],
  commit: Commit,
): Promise<void> {
  const schema = await targetSchema(session, columns);
  const hasValues = commit.insert !== undefined || ('updated' in commit && commit.updated.rowCount > 0);
  if (hasValues && schema.columns.some(({ type }) => scalarName(type) === 'counter'))
    throw unsupported('INSERT or UPDATE on a table of counters');
  const changes = new RowChanges(schema, bindColumns(columns, schema));
  const primaryKey = primaryKeyOf(schema);
  let start: bigint | undefined;

  const writer: KeyedWriter<RowChange> = {
    removalOf: (rowKey) => changes.removal(rowKey),
    updateOf: (rowKey, row, assigned) => changes.update(rowKey, row, assigned),
    insertionOf: (row) => changes.insertion(row),
    async createIfMissing() {
      if (!('definition' in schema) || (await createIfAbsent(session, schema))) return;
      // The rows were serialized for the types that were planned.
      if (shapeOf(await schemaOf(session)) !== shapeOf(schema))
        throw new SluiceError(
          SqlState.serializationFailure,
          "another client has just created the source's table",
        );
    },
    async *keys() {
      for await (const rows of session.pages(
        { text: `SELECT ${nameList(primaryKey)} FROM ${schema.name}` },
        1,
      ))
        yield rows.map((row) => identityOf(valuesOf(row, primaryKey), primaryKey));
    },
    async send(some, progress) {
      await inParallel(
        some,
        async ({ statement }) => {
          let inDoubt = 0;
          try {
            if (statement) await session.write(statement, () => (inDoubt = 1));
            progress.done++;
          } catch (error) {
            progress.inDoubt += inDoubt;
            throw error;
          }
        },
        WIDTH,
      );
      await clearStatics(
        session,
        schema,
        some.flatMap(({ removed }) => (removed ? [removed] : [])),
      );
    },
    async beginOverwrite() {
      start = await timeBetween();
    },
    async removeOlder() {
      if (start !== undefined) await removeUpTo(session, schema, start);
    },
  };
  await commitRows(writer, columns, commit, session.options.save_mode, session.signal);
}

/** Static values outlast a partition's rows, and would then show as a row of their own. */
async function clearStatics(
  session: CassandraSession,
  schema: TableSchema,
  removed: readonly Values[],
): Promise<void> {
  const [partitionKey, statics] = [columnsIn(schema, 'partition_key'), columnsIn(schema, 'static')];
  const [clustering] = columnsIn(schema, 'clustering');
  if (!clustering || statics.length === 0) return;
  const partitions = new Map(removed.map((key) => [identityOf(key, partitionKey), key]));
  await inParallel(
    [...partitions.values()],
    async (key) => {
      const select = keyed(`SELECT ${nameList([clustering])} FROM ${schema.name}`, partitionKey, key);
      for await (const rows of session.pages(select, 1))
        if (rows.some((row) => row[clustering.name] !== null)) return;
      await session.write(keyed(`DELETE ${nameList(statics)} FROM ${schema.name}`, partitionKey, key));
    },
    WIDTH,
  );
}

/** In microseconds: later than all of the driver's earlier writes, and earlier than its next. It counts within a millisecond. */
async function timeBetween(): Promise<bigint> {
  const next = Date.now() + 1;
  while (Date.now() <= next) await setTimeout(1);
  return BigInt(next) * MILLISECOND;
}

/** A deletion with a timestamp spares what was written after it. */
async function removeUpTo(session: CassandraSession, schema: TableSchema, time: bigint): Promise<void> {
  const key = columnsIn(schema, 'partition_key');
  for await (const rows of session.pages({ text: `SELECT DISTINCT ${nameList(key)} FROM ${schema.name}` })) {
    await inParallel(
      rows,
      (row) =>
        session.write(
          keyed(`DELETE FROM ${schema.name} USING TIMESTAMP ?`, key, valuesOf(row, key), [
            integerBytes(time, 8),
          ]),
        ),
      WIDTH,
    );
  }
}

function shapeOf({ columns }: TableSchema): string {
  return columns
    .map(({ name, type, role }) => JSON.stringify([name, type, role]))
    .sort()
    .join();
}
