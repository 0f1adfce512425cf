import type { Node, SubLink } from 'libpg-query';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { bodyOf, namesOf, present } from '../ast.js';
import type { Context } from '../compilation.js';
import type { Expression } from '../expression.js';
import { applyOperator } from '../functions/apply.js';
import { compileQuery } from '../query/compile-query.js';
import { aliased, mapColumns, settled, type Query } from '../query/query.js';
import { rectangular } from '../types/array-shape.js';
import { expectType } from '../types/coerce.js';
import { BOOL, arrayOf, type ExpressionType } from '../types/expression-type.js';
import { compareRows, comparedType, comparisonKey, isComparison, negate } from './comparison.js';
import { compileExpression } from './compile-expression.js';
import { compileRowFields } from './record.js';

export function compileSubquery(link: SubLink, context: Context): Expression {
  const {
    compilation,
    scope: { subqueries },
  } = context;
  const spelling = subqueries ? spellingOf(link) : '';
  const { volatileCalls } = compilation;
  const expression = subqueries?.get(spelling) ?? compileLink(link, context);
  if (compilation.volatileCalls === volatileCalls) subqueries?.set(spelling, expression);
  return expression;
}

function compileLink(link: SubLink, context: Context): Expression {
  const query = settled(compileQuery(present(link.subselect), context));
  switch (link.subLinkType) {
    case 'EXISTS_SUBLINK':
      return { sql: `(EXISTS (${query.sql}))`, type: BOOL };
    case 'EXPR_SUBLINK':
      return { sql: `(${query.sql})`, type: onlyType(query) };
    case 'ARRAY_SUBLINK':
      return rectangular({ sql: `(ARRAY(${query.sql}))`, type: arrayOf(onlyType(query)) });
    case 'ANY_SUBLINK':
      return compileMembership(link, 'ANY', query, context);
    case 'ALL_SUBLINK':
      return compileMembership(link, 'ALL', query, context);
    default:
      throw unsupported('this kind of subquery');
  }
}

/** The fields of `ROW(a, b)`, or the columns of the one row of `(SELECT a, b)`. Undefined for anything else. */
export function compileRowValues(node: Node | undefined, context: Context): Expression[] | undefined {
  const [row, link] = [bodyOf(node, 'RowExpr'), bodyOf(node, 'SubLink')];
  if (link?.subLinkType !== 'EXPR_SUBLINK') return row && compileRowFields(row, context);
  const { compilation } = context;
  const { volatileCalls } = compilation;
  const query = settled(compileQuery(present(link.subselect), context));
  // It is run once for each column.
  if (compilation.volatileCalls > volatileCalls) throw unsupported('a volatile subquery as a row');
  const rows = aliased(`(${query.sql})`, query.columns, compilation);
  return rows.columns.map(({ value }) => ({
    sql: `(SELECT ${value.sql} FROM ${rows.sql})`,
    type: value.type,
  }));
}

/** The same for two trees that differ only in where they stand in the text. */
function spellingOf(link: SubLink): string {
  return JSON.stringify(link, (key, value: unknown) =>
    /location$|list_(start|end)$/.test(key) ? undefined : value,
  );
}

function onlyType({ columns: [column, another] }: Query): ExpressionType {
  if (column && !another) return column.type;
  throw new SluiceError(SqlState.syntaxError, 'subquery must return only one column');
}

function compileMembership(
  { testexpr, operName }: SubLink,
  quantifier: 'ANY' | 'ALL',
  query: Query,
  context: Context,
): Expression {
  const symbol = namesOf(operName).at(-1) ?? '=';
  const row = bodyOf(testexpr, 'RowExpr');
  const values = row ? compileRowFields(row, context) : [compileExpression(testexpr, context)];
  if (values.length !== query.columns.length) {
    const excess = values.length < query.columns.length ? 'many' : 'few';
    throw new SluiceError(SqlState.syntaxError, `subquery has too ${excess} columns`);
  }
  const [value, another] = values;
  if (!value || another || !isComparison(symbol))
    return compileRowMembership(symbol, quantifier, values, query, context);
  const type = comparedType(symbol, [value, { sql: '', type: onlyType(query) }]);
  const comparable = (operand: Expression): Expression => ({
    sql: comparisonKey(symbol, operand, type),
    type,
  });
  const items = mapColumns(query, context.compilation, comparable);
  return { sql: `(${comparable(value).sql} ${symbol} ${quantifier} (${items.sql}))`, type: BOOL };
}

/** DuckDB compares rows as values, in which NULLs are equal, so the standard's three outcomes are spelled out. */
function compileRowMembership(
  symbol: string,
  quantifier: 'ANY' | 'ALL',
  values: readonly Expression[],
  query: Query,
  { compilation }: Context,
): Expression {
  const rows = aliased(`(${query.sql})`, query.columns, compilation);
  const items = rows.columns.map(({ value }) => value);
  const test = isComparison(symbol)
    ? compareRows(symbol, values, items)
    : expectType(applyOperator(symbol, [...values, ...items], compilation), BOOL, quantifier);
  const decides = quantifier === 'ANY' ? test : negate(test);
  const exists = (condition: string): string => `EXISTS (SELECT 1 FROM ${rows.sql} WHERE ${condition})`;
  const found = quantifier === 'ANY';
  return {
    sql: `(CASE WHEN ${exists(decides.sql)} THEN ${found} WHEN ${exists(`${test.sql} IS NULL`)} THEN NULL ELSE ${!found} END)`,
    type: BOOL,
    isTrueSql: found ? `(${exists(decides.sql)})` : undefined,
  };
}
