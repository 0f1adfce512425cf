import type { CommonTableExpr, Node, RangeVar } from 'libpg-query';
import { bodiesOf, bodyOf } from '../../../dialect/ast.js';
import type { Compiled } from '../../../dialect/compile.js';
import type { Namespace } from '../../../dialect/environment.js';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ForeignTable } from '../../objects.js';
import { queryOf } from '../../stored-sql.js';
import type { DdlContext } from '../ddl-context.js';

/** The table that `option` names; else the query's only connector table; else the one that its FROM begins with. */
export function chooseSource(
  query: Node,
  { compilation }: Compiled,
  option: string | undefined,
  context: DdlContext,
): ForeignTable {
  const read = new Set(compilation.scans.filter(({ call, about }) => !call && !about).map(({ oid }) => oid));
  if (read.size === 0) {
    throw invalid(
      "a stream's query must read a connector's table",
      'Local tables and functions can be joined, but do not tell what is new.',
    );
  }
  const oid =
    option !== undefined
      ? context.names.relation(nameIn(option)).oid
      : read.size === 1
        ? [...read][0]
        : firstTable(bodyOf(query, 'InsertStmt')?.selectStmt, commonTablesOf(query), context.namespace());
  if (oid === undefined || !read.has(oid)) {
    throw invalid(
      option === undefined
        ? 'the query reads several connector tables, and its FROM does not begin with one of them'
        : `the source "${option}" is not a connector's table that the query reads`,
      "Name the source: WITH (source = 'table').",
    );
  }
  const source = context.names.catalog.get('foreign', oid);
  if (context.connectors.get(source.connector).changesSince === undefined) {
    throw unsupported(
      `table "${source.name}": streaming from connector "${source.connector}"`,
      read.size > 1 ? "To join it to another table's stream, use WITH (source = 'table')." : undefined,
    );
  }
  if (read.size > 1 && option === undefined) {
    const message = `the source is table "${source.name}"; the others are read whole for each batch`;
    context.notice(new SluiceError(SqlState.successfulCompletion, message));
  }
  return source;
}

/** Follows joins, subqueries, WITH and views. A UNION has no first table: its branches would be treated unalike. */
function firstTable(
  node: Node | undefined,
  outer: readonly CommonTableExpr[],
  namespace: Namespace,
): number | undefined {
  if (!node) return undefined;
  const common = [...outer, ...commonTablesOf(node)];
  const name = bodyOf(node, 'RangeVar');
  if (!name) {
    const inner =
      bodyOf(node, 'SelectStmt')?.fromClause?.[0] ??
      bodyOf(node, 'JoinExpr')?.larg ??
      bodyOf(node, 'RangeSubselect')?.subquery;
    return firstTable(inner, common, namespace);
  }
  const index = common.findLastIndex(({ ctename }) => !name.schemaname && ctename === name.relname);
  if (index >= 0) return firstTable(common[index]?.ctequery, common.slice(0, index), namespace);
  const relation = namespace.relation(name, []);
  return relation.kind === 'view' ? firstTable(relation.query, [], relation.namespace) : relation.oid;
}

function commonTablesOf(node: Node): CommonTableExpr[] {
  const statement = bodyOf(node, 'SelectStmt') ?? bodyOf(node, 'InsertStmt');
  return bodiesOf(statement?.withClause?.ctes, 'CommonTableExpr');
}

function nameIn(option: string): RangeVar {
  try {
    return (
      bodiesOf(bodyOf(queryOf(`TABLE ${option}`), 'SelectStmt')?.fromClause, 'RangeVar')[0] ?? {
        relname: option,
      }
    );
  } catch {
    return { relname: option };
  }
}

function invalid(message: string, hint: string): SluiceError {
  return new SluiceError(SqlState.invalidObjectDefinition, message, { hint });
}
