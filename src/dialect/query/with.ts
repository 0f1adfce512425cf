import type { CommonTableExpr, WithClause } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, descendants, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { NUMERIC } from '../types/expression-type.js';
import { compileQuery, compileSelectStatement } from './compile-query.js';
import { renamed, settled, type OutputColumn, type Query } from './query.js';
import { NOTHING, type CommonTable } from './scope.js';
import { joinBranches } from './set-operation.js';

/** The SQL to put before the statement, and the context in which its tables are known. */
export function compileWith(
  clause: WithClause | undefined,
  outer: Context,
): { prefix: string; context: Context } {
  if (!clause) return { prefix: '', context: outer };
  const commonTables = new Map<string, CommonTable>();
  const context = { ...outer, scope: { ...NOTHING, commonTables, parent: outer.scope } };
  const definitions = bodiesOf(clause.ctes, 'CommonTableExpr').map((table) => {
    const name = present(table.ctename);
    if (commonTables.has(name))
      throw new SluiceError(SqlState.duplicateAlias, `WITH query name "${name}" specified more than once`);
    if (table.search_clause || table.cycle_clause) throw unsupported('SEARCH or CYCLE');
    const sql = outer.compilation.newName(name);
    const declare = (columns: readonly OutputColumn[]): void =>
      void commonTables.set(name, {
        sql,
        columns: renamed(columns, { aliasname: name, colnames: table.aliascolnames }),
      });
    if (clause.recursive && isRecursive(table))
      return `${sql} AS (${compileRecursive(table, context, declare).sql})`;
    const query = settled(compileQuery(present(table.ctequery), context));
    declare(query.columns);
    return `${sql} AS (${query.sql})`;
  });
  return { prefix: `WITH ${clause.recursive ? 'RECURSIVE ' : ''}${definitions.join(', ')} `, context };
}

function isRecursive({ ctename, ctequery }: CommonTableExpr): boolean {
  return [...descendants(ctequery, 'RangeVar')].some(
    ({ relname, schemaname }) => relname === ctename && !schemaname,
  );
}

function compileRecursive(
  table: CommonTableExpr,
  context: Context,
  declare: (columns: readonly OutputColumn[]) => void,
): Query {
  const select = bodyOf(table.ctequery, 'SelectStmt');
  if (
    select?.op !== 'SETOP_UNION' ||
    select.sortClause ||
    select.limitCount ||
    select.limitOffset ||
    select.withClause
  ) {
    throw unsupported(
      'a recursive query that is not of the form non-recursive-term UNION [ALL] recursive-term',
    );
  }
  const first = settled(compileSelectStatement(present(select.larg), context));
  // Later rounds may need more digits than the first.
  const columns = first.columns.map(({ name, type }) => ({
    name,
    type: type.kind === 'numeric' && type.computed ? NUMERIC : type,
  }));
  declare(columns);
  return joinBranches(
    select,
    [first, compileSelectStatement(present(select.rarg), context)],
    columns,
    context,
  );
}
