import type { RangeVar } from 'libpg-query';
import { quoteText } from '../../duckdb-sql/quote.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { ListedRelation, Relation, ViewRelation } from '../environment.js';
import type { Origin } from '../expression.js';
import { convertSql } from '../types/convert.js';
import { TEXT, columnType, sameKind } from '../types/expression-type.js';
import { compileQuery } from './compile-query.js';
import { namedItem, type FromItem } from './from.js';
import { settled, type Query } from './query.js';
import { NOTHING, search, visibleRange } from './scope.js';

/** A name in FROM: a table of a WITH clause, or a relation of the catalog. */
export function compileTableRange(name: RangeVar, context: Context): FromItem {
  const { relname = '', schemaname, alias } = name;
  const common = schemaname
    ? undefined
    : search(context.scope, ({ commonTables }) => commonTables?.get(relname));
  if (common) return namedItem(common.sql, common.columns, { name: relname }, alias, context);

  const relation = withNamedSplitColumns(context.namespace.relation(name, ['select']), context);
  const source = sourceOf(relation, context);
  const { sql, range } = namedItem(
    source.sql,
    [
      ...source.columns.map((column, index) => ({ ...column, origin: originOf(relation, index) })),
      ...((relation.kind === 'foreign' && relation.splitColumns) || []),
    ],
    { name: relname, schema: relation.schema },
    alias,
    context,
  );
  const key = relation.kind === 'stored' ? relation.keys.find(({ primary }) => primary) : undefined;
  return {
    sql,
    visible: visibleRange({
      ...range,
      columns: range.columns
        .slice(0, source.columns.length)
        .filter((_, index) => !relation.columns[index]?.hidden),
      undeclared: range.columns.slice(source.columns.length),
      primaryKey: key?.columns.map((index) => present(range.columns[index])),
    }),
  };
}

export function originOf(relation: Relation, index: number): Origin | undefined {
  return relation.kind === 'foreign' && (relation.call || relation.about)
    ? undefined
    : { oid: relation.oid, position: index + 1 };
}

function withNamedSplitColumns(relation: Relation, { compilation }: Context): Relation {
  if (relation.kind !== 'foreign') return relation;
  return {
    ...relation,
    splitColumns: relation.splitColumns?.filter(({ name }) => compilation.mentions(name)),
  };
}

function sourceOf(relation: Relation, context: Context): Query {
  const { compilation } = context;
  const { columns } = relation;
  switch (relation.kind) {
    case 'stored':
      compilation.reads.add(relation.oid);
      return { sql: relation.storage, columns };
    case 'foreign':
      return { sql: compilation.markScan(relation), columns };
    case 'view':
      return expandView(relation, context);
    case 'listed':
      return { sql: listRows(relation), columns };
  }
}

/** A view's query takes its place, so filters and limits pass through it as through any subquery. No filter passes an OFFSET. */
function expandView(view: ViewRelation, { compilation }: Context): Query {
  const { faultLocation } = compilation;
  compilation.borrowsRights ||= view.lendsRights === true;
  compilation.include(view.query);
  try {
    const query = settled(
      compileQuery(view.query, { compilation, namespace: view.namespace, scope: NOTHING }),
    );
    const columns = view.columns.flatMap(({ name, type }, index) => {
      const actual = query.columns[index]?.type;
      return actual && sameKind(columnType(actual), type) ? { name, type: actual } : [];
    });
    if (columns.length === query.columns.length && columns.length === view.columns.length)
      return { sql: view.isBarrier ? `(FROM (${query.sql}) OFFSET 0)` : `(${query.sql})`, columns };
    throw new SluiceError(
      SqlState.invalidObjectDefinition,
      `the tables of view "${view.name}" no longer give its columns`,
    );
  } finally {
    // A location in the view's text means nothing in the statement's.
    compilation.faultLocation = faultLocation;
  }
}

/** The rows go as one constant: with one for each value, a catalog's thousands of rows would take seconds to bind. */
export function listRows({ columns, rows }: ListedRelation): string {
  const values = columns.map(({ type }, index) => convertSql(`cells[${index + 1}]`, TEXT, type));
  const listed = `from_json(${quoteText(JSON.stringify(rows))}, '[["VARCHAR"]]')`;
  return `(SELECT ${values.join(', ')} FROM (SELECT unnest(${listed}) AS cells))`;
}
