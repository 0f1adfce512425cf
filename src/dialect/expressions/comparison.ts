import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { undefinedOperator } from '../functions/apply.js';
import { compareTimes } from '../functions/datetime/compare-times.js';
import { isColumn } from '../sql-pieces.js';
import { settle } from '../types/coerce.js';
import { isString } from '../types/coercibility.js';
import { commonType } from '../types/common-type.js';
import { convert } from '../types/convert.js';
import { BOOL, FLOAT8, TEXT, baseType, engineType, type ExpressionType } from '../types/expression-type.js';
import { equalityKey, sortKey } from '../types/sort-key.js';
import { asColumnValue, onBareColumn } from './bare-column.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

/** A longer list is compared in the wider type, since DuckDB would be slow to plan its items one by one. */
const MAX_SPELLED_OUT = 100;

export function isComparison(symbol: string): boolean {
  return COMPARISONS.includes(symbol);
}

/** The type in which the values are compared. */
export function comparedType(symbol: string, values: readonly Expression[]): ExpressionType {
  // There are no operators for `varchar`, so a parameter beside one is a text.
  const isVarchar = values.length === 2 && values.some((value) => value.type.kind === 'varchar');
  const type = commonType(isVarchar ? values.map(settle) : values);
  if (!type || baseType(type).kind === 'json') throw undefinedOperator(symbol, values.slice(0, 2));
  const kinds = new Set(values.map((value) => value.type.kind));
  kinds.delete('unknown');
  if (isString(type)) return kinds.has('bpchar') && !kinds.has('text') ? { kind: 'bpchar' } : TEXT;
  // PostgreSQL compares a `real` with any other kind of number as a double.
  return type.kind === 'float4' && kinds.size > 1 ? FLOAT8 : type;
}

/** SQL that DuckDB's `symbol` treats as PostgreSQL's treats the value in this type. */
export function comparisonKey(symbol: string, value: Expression, type: ExpressionType): string {
  const isOrdering = symbol !== '<>' && /^[<>]/.test(symbol);
  return (isOrdering ? sortKey : equalityKey)(convert(value, type));
}

/** Comparisons stay plain in DuckDB's SQL, which is what lets them reach a source. */
export function compare(symbol: string, left: Expression, right: Expression): Expression {
  const type = comparedType(isComparison(symbol) ? symbol : '=', [left, right]);
  const sql = `(${comparisonKey(symbol, left, type)} ${symbol} ${comparisonKey(symbol, right, type)})`;
  return {
    sql: compareTimes(symbol, left, right) ?? onBareColumn({ symbol, left, right, type, sql }),
    type: BOOL,
  };
}

/** Field by field, by the standard's rules for NULL. */
export function compareRows(
  symbol: string,
  left: readonly Expression[],
  right: readonly Expression[],
): Expression {
  if (left.length !== right.length)
    throw new SluiceError(SqlState.syntaxError, 'unequal number of entries in row expressions');
  const each = (operator: string): string[] =>
    left.map((value, index) => compare(operator, value, right[index] ?? value).sql);
  if (symbol === '=' || symbol === 'IS NOT DISTINCT FROM') return joinConditions('AND', each(symbol));
  if (symbol === '<>' || symbol === 'IS DISTINCT FROM') return joinConditions('OR', each(symbol));
  const [strict, equal] = [each(symbol.charAt(0)), each('=')];
  // The first pair that is unequal or has a NULL decides.
  const sql = strict
    .slice(0, -1)
    .reduceRight(
      (rest, decides, index) => `(${decides} OR (${equal[index]} AND ${rest}))`,
      each(symbol).at(-1) ?? '',
    );
  return { sql, type: BOOL };
}

export function joinConditions(operator: 'AND' | 'OR', conditions: readonly string[]): Expression {
  return { sql: `(${conditions.join(` ${operator} `) || String(operator === 'AND')})`, type: BOOL };
}

/** `value IN (items)`. */
export function isAmong(value: Expression, items: readonly Expression[]): Expression {
  const eachInTurn = (): Expression =>
    joinConditions(
      'OR',
      items.map((item) => compare('=', value, item).sql),
    );
  if (items.length === 0 || !commonType([value, ...items])) return eachInTurn();
  const among = (type: ExpressionType, members: readonly Expression[]): Expression => {
    const keys = members.map((item) => comparisonKey('=', item, type));
    return { sql: `(${comparisonKey('=', value, type)} IN (${keys.join(', ')}))`, type: BOOL };
  };
  const type = comparedType('=', [value, ...items]);
  if (!isColumn(value.sql) || engineType(type) === engineType(value.type)) return among(type, items);
  const narrowed = items.flatMap((item) => asColumnValue(item, value.type) ?? []);
  if (narrowed.length === items.length) return among(value.type, narrowed);
  return items.length > MAX_SPELLED_OUT ? among(type, items) : eachInTurn();
}

export function negate({ sql }: Expression): Expression {
  return { sql: `(NOT ${sql})`, type: BOOL };
}
