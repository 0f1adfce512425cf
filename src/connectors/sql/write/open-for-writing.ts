import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Session } from '../database.js';
import type { RemoteTable } from '../remote-table.js';
import type { Link } from '../sessions/link.js';
import { missingTable, nameOf, type TableName } from '../target.js';

/** The table, if a transaction can write to it. With a `definition`, a missing one is created. */
export async function openForWriting(
  { options }: Link,
  session: Session,
  name: TableName,
  definition?: () => string,
): Promise<RemoteTable> {
  let remote = await session.inspect(name, options);
  if (!remote && definition) {
    await session.create(definition());
    remote = await session.inspect(name, options);
  }
  if (!remote) throw missingTable(name);
  if (remote.unwritable === undefined) return remote;
  throw new SluiceError(
    SqlState.featureNotSupported,
    `cannot write to ${nameOf(name)}: ${remote.unwritable}`,
  );
}
