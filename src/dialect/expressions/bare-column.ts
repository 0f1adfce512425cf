import { namesColumn } from '../compilation.js';
import type { Expression } from '../expression.js';
import { MIRRORED } from '../functions/datetime/compare-times.js';
import { castSql, isColumn } from '../sql-pieces.js';
import { categoryOf, isInteger } from '../types/coercibility.js';
import { convert, convertSql } from '../types/convert.js';
import { engineType, type ExpressionType } from '../types/expression-type.js';
import { nullOf } from '../types/literal.js';
import { digitsOf, exactDigits, numericFormOf } from '../types/numeric-form.js';

interface Comparison {
  readonly symbol: string;
  readonly left: Expression;
  readonly right: Expression;
  /** The type that both sides are converted to in `sql`. */
  readonly type: ExpressionType;
  readonly sql: string;
}

/**
 * `amount > 1.005` converts the column, which hides it from the source. This says the same with the
 * constant converted instead. DuckDB folds each CASE here down to one of its branches.
 */
export function onBareColumn(comparison: Comparison): string {
  const { left, right, type, sql } = comparison;
  const [column, given] = isColumn(left.sql) ? [left, right] : [right, left];
  const symbol = column === left ? comparison.symbol : (MIRRORED[comparison.symbol] ?? comparison.symbol);
  const isConstant = !given.volatile && !namesColumn(given.sql);
  const isNumber = categoryOf(type.kind) === 'number';
  if (!isColumn(column.sql) || !isConstant || !isNumber || engineType(column.type) === engineType(type))
    return sql;

  const test = (operator: string, bound: string): string => `${column.sql} ${operator} ${bound}`;
  const same = asColumnValue(given, column.type);
  if (same) return `(${test(symbol, same.sql)})`;
  const constant = convert(given, type).sql;
  const nearest = (value: string): string => `TRY_CAST(${value} AS ${engineType(column.type)})`;
  const [seeksAbove, seeksBelow] = [/^(=|>=?)$/.test(symbol), /^(=|<=?)$/.test(symbol)];

  if (mayMerge(column.type, type)) {
    const margin = `abs(${constant}) * 1e-12`;
    const bound = (operator: string, value: string): string =>
      `CASE WHEN ${nearest(value)} IS NULL THEN true ELSE ${test(operator, nearest(value))} END AND `;
    return `(${seeksAbove ? bound('>=', `${constant} - ${margin}`) : ''}${seeksBelow ? bound('<=', `${constant} + ${margin}`) : ''}${sql})`;
  }
  const near = nearest(constant);
  const when = (relation: string, operator: string): string =>
    `WHEN ${convertSql(near, column.type, type)} ${relation} ${constant} THEN ${test(operator, near)}`;
  const between =
    seeksAbove === seeksBelow ? [] : [when('>', seeksAbove ? '>=' : '<'), when('<', seeksAbove ? '>' : '<=')];
  return `(CASE ${[when('=', symbol), ...between].join(' ')} ELSE ${sql} END)`;
}

/** The literal in the type of an integer or decimal column, if that holds it exactly. */
export function asColumnValue(value: Expression, type: ExpressionType): Expression | undefined {
  const isExact = value.resolve ?? (isInteger(value.type) || value.type.kind === 'numeric');
  if (value.constant === null) return nullOf(type);
  const digits = isExact ? exactDigits(value.constant ?? '', type) : undefined;
  return digits === undefined ? undefined : { sql: castSql(`'${digits}'`, type), type };
}

/** Several of the column's values may become one double, so the bare column can only narrow the rows. */
function mayMerge(column: ExpressionType, type: ExpressionType): boolean {
  const { whole, scale } = digitsOf(numericFormOf(column));
  return (
    column.kind !== 'float4' &&
    !engineType(type).startsWith('DECIMAL') &&
    !isInteger(type) &&
    whole + scale > 15
  );
}
