import type { CommonTableExpr, WithClause } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodiesOf, bodyOf, descendants, present } from '../ast.js';
import type { Context } from '../compilation.js';
import { commonType } from '../types/common-type.js';
import { NUMERIC, arrayOf, describeType, sameKind, type ExpressionType } from '../types/expression-type.js';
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
  const tables = bodiesOf(clause.ctes, 'CommonTableExpr');
  const definitions = (clause.recursive ? inOrderOfUse(tables) : tables).map((table) => {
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
    if (clause.recursive && mentions(table.ctequery, table) > 0)
      return `${sql} AS (${compileRecursive(table, context, declare).sql})`;
    const query = settled(compileQuery(present(table.ctequery), context));
    declare(query.columns);
    const definition = `${sql} AS (${query.sql})`;
    outer.compilation.commonTables.set(sql, definition);
    return definition;
  });
  return { prefix: `WITH ${clause.recursive ? 'RECURSIVE ' : ''}${definitions.join(', ')} `, context };
}

/** Under RECURSIVE, a table may use one that is written after it. */
function inOrderOfUse(tables: readonly CommonTableExpr[]): CommonTableExpr[] {
  if (tables.length === 0) return [];
  const first = tables.find((table) =>
    tables.every((other) => other === table || mentions(table.ctequery, other) === 0),
  );
  if (!first) throw unsupported('mutual recursion between WITH items');
  return [first, ...inOrderOfUse(tables.filter((table) => table !== first))];
}

function mentions(tree: unknown, { ctename }: CommonTableExpr): number {
  return [...descendants(tree, 'RangeVar')].filter(
    ({ relname, schemaname }) => relname === ctename && !schemaname,
  ).length;
}

function widened(type: ExpressionType): ExpressionType {
  if (type.kind === 'array') return arrayOf(widened(type.element));
  return type.kind === 'numeric' && type.computed ? NUMERIC : type;
}

function compileRecursive(
  table: CommonTableExpr,
  context: Context,
  declare: (columns: readonly OutputColumn[]) => void,
): Query {
  const select = bodyOf(table.ctequery, 'SelectStmt');
  if (select?.op !== 'SETOP_UNION' || mentions(select.larg, table) > 0 || mentions(select.rarg, table) > 1) {
    throw new SluiceError(
      SqlState.invalidRecursion,
      `recursive query "${table.ctename}" must be a UNION whose second term alone refers to it, once`,
    );
  }
  if (select.sortClause || select.limitCount || select.limitOffset || select.withClause)
    throw unsupported('ORDER BY, LIMIT, OFFSET or WITH in a recursive query');
  const first = settled(compileSelectStatement(present(select.larg), context));
  // Later rounds may need more digits than the first.
  const columns = first.columns.map(({ name, type }) => ({
    name,
    type: widened(type),
  }));
  declare(columns);
  const rest = compileSelectStatement(present(select.rarg), context);
  for (const [index, { type }] of columns.entries()) {
    const overall = commonType([type, rest.columns[index]?.type ?? type].map((type) => ({ sql: '', type })));
    if (overall && sameKind(overall, type)) continue;
    throw new SluiceError(
      SqlState.datatypeMismatch,
      `recursive query "${table.ctename}" column ${index + 1} has type ${describeType(type)} in non-recursive term but another type overall`,
      { hint: 'Cast the output of the non-recursive term to the correct type.' },
    );
  }
  return joinBranches(select, [first, rest], columns, context);
}
