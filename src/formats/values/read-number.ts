import { FREE_SCALE, MAX_PRECISION, storageType } from '../../duckdb-sql/storage-type.js';
import type { NumericType, SqlType } from '../../types/sql-type.js';
import type { NumberStyle } from './number-style.js';
import { groupsOf, letSql, matches, trimmed } from './value-sql.js';

const SPACERS = " \u00a0\u202f\u2009'’";
const NOT_FINITE = '(?i)[+-]?(inf|infinity|nan)';

/** A number of this shape may be a thousand or a fraction. */
export function ambiguousNumber({ decimal }: NumberStyle): string {
  return `[-+−]?[1-9]\\d{0,2}[${decimal === '.' ? ',' : '.'}]\\d{3}`;
}

/** The number without grouping and with a decimal point, or NULL if the text is none. */
export function plainNumber(sql: string, style: NumberStyle): string {
  const group = style.decimal === '.' ? ',' : '.';
  const whole = `\\d+|[1-9]\\d{0,2}(([${group}]\\d{2,3})*[${group}]\\d{3}|([${SPACERS}]\\d{3})+)`;
  const number = `[-+−]?((${whole})([${style.decimal}]\\d*)?|[${style.decimal}]\\d+)([eE][-+]?\\d{1,4})?`;
  const isClear = style.isCertain ? '' : `AND NOT ${matches(trimmed(sql), ambiguousNumber(style))}`;
  return `CASE WHEN ${matches(trimmed(sql), number)} ${isClear}
    THEN translate(${trimmed(sql)}, '${style.decimal}−${group}${SPACERS.replace("'", "''")}', '.-') END`;
}

export function readInteger(sql: string, type: SqlType, style: NumberStyle): string {
  const storage = storageType(type);
  return `CASE WHEN ${matches(sql, '-?\\d+')} THEN TRY_CAST(${sql} AS ${storage})
    ELSE TRY_CAST(${exactly(sql, `DECIMAL(${MAX_PRECISION},0)`, 0, style)} AS ${storage}) END`;
}

export function readDecimal(sql: string, type: NumericType, style: NumberStyle): string {
  const storage = storageType(type);
  const scale = type.scale ?? FREE_SCALE;
  // DuckDB parses decimals of up to 18 digits some fifty times faster than wider ones.
  const shortcuts = [...new Set([Math.min(scale, 6), Math.min(scale, 14)])].map((places) => {
    const fraction = places > 0 ? `([${style.decimal}]\\d{1,${places}})?` : '';
    const text = style.decimal === '.' ? sql : `replace(${sql}, ',', '.')`;
    return `WHEN ${matches(sql, `-?\\d{1,${18 - places}}${fraction}`)}
      THEN TRY_CAST(TRY_CAST(${text} AS DECIMAL(18,${places})) AS ${storage})`;
  });
  return `CASE ${shortcuts.join(' ')} ELSE ${exactly(sql, storage, scale, style)} END`;
}

export function readFloat(sql: string, type: SqlType, style: NumberStyle): string {
  const cast = (text: string): string => `TRY_CAST(${text} AS ${storageType(type)})`;
  const inRange = `CASE WHEN isfinite(${cast('n')}) AND (${cast('n')} <> 0 OR NOT regexp_matches(n, '^[^eE]*[1-9]'))
    THEN ${cast('n')} END`;
  const usual = `-?\\d{1,30}${style.decimal === '.' ? '(\\.\\d{1,30})?' : ''}`;
  return `CASE WHEN ${matches(sql, usual)} THEN ${cast(sql)}
    WHEN ${matches(trimmed(sql), NOT_FINITE)} THEN ${cast(trimmed(sql))}
    ELSE ${letSql('n', plainNumber(sql, style), inRange)} END`;
}

/** DuckDB's cast rounds, so the decimals that count are counted first. */
function exactly(sql: string, storage: string, scale: number, style: NumberStyle): string {
  const parts = groupsOf('n', '[-+]?(\\d*)\\.?(\\d*)(?:e(.+))?', ['whole', 'fraction', 'exponent']);
  const decimals = `length(rtrim(p.whole || p.fraction, '0')) - length(p.whole) - coalesce(TRY_CAST(p.exponent AS INTEGER), 0)`;
  const fits = `CASE WHEN ${letSql('p', parts, decimals)} <= ${scale} THEN TRY_CAST(n AS ${storage}) END`;
  return letSql('n', plainNumber(sql, style), fits);
}
