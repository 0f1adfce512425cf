import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import type { ChangeRequest } from '../../api/row-changes.js';
import type { RowSet } from '../../api/table-connector.js';
import type { Dialect, Session } from '../database.js';
import { remoteColumn, type RemoteTable } from '../remote-table.js';
import { keyValues } from '../row-key.js';
import type { Link } from '../sessions/link.js';
import { fittingRows } from './fitting-rows.js';
import { insertRows } from './insert-rows.js';

const CHANGES_TABLE = 'sluice_changes';

export async function changeRows(
  link: Link,
  session: Session,
  remote: RemoteTable,
  columns: readonly Column[],
  request: ChangeRequest,
): Promise<void> {
  const { key, deleted, updated, assigned, insert } = request;
  if (deleted.rowCount > 0) await apply(link.dialect, session, remote, key, deleted);
  if (updated.rowCount > 0) await apply(link.dialect, session, remote, key, updated, assigned);
  if (insert) await insertRows(link, session, remote, columns, insert);
}

/**
 * Loads the keys and the new values into a temporary table, and joins that. It takes one statement: of several, a
 * later one could meet a row that an earlier one has given the key of another.
 */
async function apply(
  dialect: Dialect,
  session: Session,
  remote: RemoteTable,
  key: readonly Column[],
  rows: RowSet,
  assigned?: readonly Column[],
): Promise<void> {
  const keys = keyValues(remote).flatMap((value, index) => {
    const column = key[index];
    return column ? [{ ...value, column, name: `sluice_key_${index}` }] : [];
  });
  if (keys.length !== key.length || keys.length <= remote.locators.length) throw changedMeanwhile();
  const values = (assigned ?? []).map((column) => ({ ...remoteColumn(remote, column), column }));
  const changes = dialect.quoteName(CHANGES_TABLE);
  const shape = [
    ...keys.map(({ selected, name }) => `${selected} AS ${name}`),
    ...values.map(({ reference }) => reference),
  ];
  const query = `SELECT ${shape.join(', ')} FROM ${remote.source} AS t WHERE false`;
  for (const statement of dialect.createTemporary(changes, query, 'sluice_key_0'))
    await session.query(statement);
  const written = [...keys, ...values];
  await session.write({ table: changes, columns: written, takesBulk: true }, fittingRows(rows, written));

  const counted = keys.map(({ name }) => `c.${name}`).join(', ');
  const [[wanted] = []] = await session.query(
    `SELECT count(*) FROM (SELECT DISTINCT ${counted} FROM ${changes} AS c) AS d`,
  );
  const statements = dialect.applyChanges({
    table: remote.source,
    changes,
    condition: keys.map(({ selected, name }) => `${selected} = c.${name}`).join(' AND '),
    counted,
    assigned: assigned && values.map(({ name }) => dialect.quoteName(name)),
  });
  for (const statement of statements) {
    const [count] = await session.query(statement);
    if (count && count[0] !== wanted) throw changedMeanwhile();
  }
}

function changedMeanwhile(): SluiceError {
  return new SluiceError(
    SqlState.serializationFailure,
    'could not serialize access: rows have changed at the source since they were read',
    {
      hint: 'Nothing was written; run the transaction again. A trigger or a policy that holds rows back has the same effect.',
    },
  );
}
