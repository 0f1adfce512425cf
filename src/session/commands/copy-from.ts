import type { CopyStmt, Node } from 'libpg-query';
import { findColumn } from '../../catalog/ddl/relations/new-relation.js';
import type { TableColumn } from '../../catalog/objects.js';
import { namesOf, present } from '../../dialect/ast.js';
import type { Compiled } from '../../dialect/compile.js';
import type { StoredRelation } from '../../dialect/environment.js';
import { Parameters } from '../../dialect/parameters.js';
import { parseStatement } from '../../dialect/parse/parse-statements.js';
import { TEXT, baseType, withoutModifier } from '../../dialect/types/expression-type.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { spoolTextRows } from '../../engine/parts/spool-text-rows.js';
import { unsupported } from '../../errors/sluice-error.js';
import { typeName } from '../../types/sql-type.js';
import { compileInSession } from '../execution/compile-in-session.js';
import { assertMayWrite, runWrite, waitingForOthers } from '../execution/run-statement.js';
import { StatementWork } from '../execution/statement-work.js';
import type { SessionState } from '../session-state.js';
import { fieldsOf } from './command.js';
import { copyOf } from './copy-options.js';

const RECEIVED = 'received';

/** The client's text is gathered in the spool, and goes from there by an ordinary INSERT. */
export async function copyFrom(statement: CopyStmt, session: SessionState): Promise<number> {
  if (statement.whereClause) throw unsupported('COPY FROM with WHERE');
  await session.beginQuery();
  const table = session.names.relation(present(statement.relation));
  const columns = statement.attlist
    ? namesOf(statement.attlist).map((name) => findColumn(table, name))
    : table.columns;
  const copy = copyOf(statement, fieldsOf(columns));
  const compile = (rowsSql: string): Promise<Compiled> => compileInsert(statement, columns, rowsSql, session);
  assertMayWrite(await compile(RECEIVED), session);

  return StatementWork.during(session.services, session.signal, async (work) => {
    const rowsSql = await spoolTextRows(session.client.copyIn(copy, session.signal), columns.length, work);
    return waitingForOthers(session, async () => (await runWrite(await compile(rowsSql), session)).rowCount);
  });
}

function compileInsert(
  { relation }: CopyStmt,
  columns: readonly TableColumn[],
  rowsSql: string,
  session: SessionState,
): Promise<Compiled> {
  // A cast would cut text to its length, where storing it refuses what is too long.
  const casts = columns.map(
    ({ type }, index) =>
      `${columnAt(index)}::${typeName(baseType(type).kind === 'numeric' ? type : withoutModifier(type))}`,
  );
  const insert: Node = {
    InsertStmt: {
      relation,
      cols: columns.map(({ name }) => ({ ResTarget: { name } })),
      selectStmt: parseStatement(`SELECT ${casts.join(', ')} FROM ${RECEIVED}`),
      override: 'OVERRIDING_SYSTEM_VALUE',
    },
  };
  const received: StoredRelation = {
    kind: 'stored',
    oid: 0,
    schema: 'pg_temp',
    name: RECEIVED,
    storage: rowsSql,
    columns: columns.map((_, index) => ({ name: columnAt(index), type: TEXT })),
    keys: [],
    checks: [],
  };
  const own = session.namespace();
  return compileInSession(insert, session, {
    parameters: new Parameters(),
    namespace: {
      tableFunction: () => undefined,
      relation: (name, privileges) => (name === relation ? own.relation(name, privileges) : received),
    },
  });
}
