import type { Column } from '../../api/column.js';
import type { StreamBatch } from '../../api/table-connector.js';
import type { Session } from '../database.js';
import type { RemoteTable } from '../remote-table.js';
import type { Link } from '../sessions/link.js';
import { bound, sql } from '../sql.js';
import { openForWriting } from './open-for-writing.js';
import { tableDefinition } from './table-definition.js';

/** Has the number of the last batch that each stream has written to a table of its schema. */
export const MARKS_TABLE = 'sluice_streams';

const COLUMNS: readonly Column[] = [
  { name: 'stream', type: { kind: 'varchar', length: 128 } },
  { name: 'batch', type: { kind: 'int8' } },
];

/** False if the batch has been written before. Otherwise it is marked, in the transaction that writes its rows. */
export async function claimBatch(
  link: Link,
  session: Session,
  { schema }: RemoteTable,
  { streamId, number, isRepeat }: StreamBatch,
): Promise<boolean> {
  const name = { schema, table: MARKS_TABLE };
  const { source } = await openForWriting(link, session, name, () =>
    tableDefinition(name, COLUMNS, ['stream'], link.dialect),
  );
  const [stream, batch] = [bound(streamId), bound(String(number))];
  // The lock waits for an earlier attempt whose commit is still under way.
  const [mark] = await session.query(sql`SELECT batch FROM ${source} WHERE stream = ${stream} FOR UPDATE`);
  if (isRepeat && mark?.[0] === String(number)) return false;
  await session.query(
    mark
      ? sql`UPDATE ${source} SET batch = ${batch} WHERE stream = ${stream}`
      : sql`INSERT INTO ${source} (stream, batch) VALUES (${stream}, ${batch})`,
  );
  return true;
}
