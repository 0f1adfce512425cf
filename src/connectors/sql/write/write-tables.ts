import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import type { TableWrite } from '../../api/row-changes.js';
import type { Database, Session } from '../database.js';
import { Link } from '../sessions/link.js';
import type { SqlOptions } from '../sql-options.js';
import { writableTargetOf } from '../target.js';
import { changeRows } from './change-rows.js';
import { insertRows } from './insert-rows.js';
import { openForWriting } from './open-for-writing.js';
import { claimBatch } from './stream-marks.js';
import { tableDefinition } from './table-definition.js';

/** Writes to tables of one login, in one transaction. */
export async function writeTables(
  database: Database,
  writes: readonly TableWrite<SqlOptions>[],
  context: ConnectorContext,
): Promise<void> {
  const [first] = writes;
  if (!first) return;
  const blaming =
    ({ table }: TableWrite<SqlOptions>) =>
    (error: unknown): never => {
      throw writes.length > 1
        ? SluiceError.from(error, SqlState.fdwError).within(`table "${table.name}"`)
        : error;
    };
  await (
    await Link.open(database, first.table.options, context)
  ).writing(async (session) => {
    // MySQL commits when it creates a table, so all tables are there before any row is written.
    const steps = [];
    for (const write of writes) {
      const link = await Link.open(database, write.table.options, context);
      const send = await prepare(link, session, write).catch(blaming(write));
      steps.push(() => send().catch(blaming(write)));
    }
    for (const step of steps) await step();
  });
}

/** Opens the table, and gives what sends its rows. */
async function prepare(
  link: Link,
  session: Session,
  { table, kind, request }: TableWrite<SqlOptions>,
): Promise<() => Promise<void>> {
  const { columns, options } = table;
  const name = writableTargetOf(options);
  const definition = (): string => tableDefinition(name, columns, options.primary_key, link.dialect);
  const remote = await openForWriting(link, session, name, kind === 'insert' ? definition : undefined);
  if (kind === 'change') return () => changeRows(link, session, remote, columns, request);
  return async () => {
    const isNew = !request.batch || (await claimBatch(link, session, remote, request.batch));
    if (isNew) await insertRows(link, session, remote, columns, request);
  };
}
