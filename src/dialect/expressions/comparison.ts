import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Expression } from '../expression.js';
import { undefinedOperator } from '../functions/apply.js';
import { compareTimes } from '../functions/datetime/compare-times.js';
import { commonType } from '../types/common-type.js';
import { convert } from '../types/convert.js';
import { BOOL, FLOAT8, baseType, type ExpressionType } from '../types/expression-type.js';
import { sortKey } from '../types/sort-key.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

export function isComparison(symbol: string): boolean {
  return COMPARISONS.includes(symbol);
}

/** The type in which the values are compared. */
export function comparedType(symbol: string, values: readonly Expression[]): ExpressionType {
  const type = commonType(values);
  if (!type || baseType(type).kind === 'json') throw undefinedOperator(symbol, values.slice(0, 2));
  // PostgreSQL compares a `real` with any other kind of number as a double.
  const isMixed = values.some((value) => value.type.kind !== 'float4' && value.type.kind !== 'unknown');
  return type.kind === 'float4' && isMixed ? FLOAT8 : type;
}

/** Comparisons stay plain in DuckDB's SQL, which is what lets them reach a source. */
export function compare(symbol: string, left: Expression, right: Expression): Expression {
  const type = comparedType(isComparison(symbol) ? symbol : '=', [left, right]);
  const plain = (): string => `(${sortKey(convert(left, type))} ${symbol} ${sortKey(convert(right, type))})`;
  return { sql: compareTimes(symbol, left, right) ?? plain(), type: BOOL };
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
  if (items.length === 0) return joinConditions('OR', []);
  const type = comparedType('=', [value, ...items]);
  return {
    sql: `(${sortKey(convert(value, type))} IN (${items.map((item) => sortKey(convert(item, type))).join(', ')}))`,
    type: BOOL,
  };
}

export function negate({ sql }: Expression): Expression {
  return { sql: `(NOT ${sql})`, type: BOOL };
}
