import { quoteText } from '../../duckdb-sql/quote.js';
import { storageType } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { parseDatePattern, type FieldToken } from '../date-pattern.js';
import { utcOffset } from '../format-date.js';
import type { FormatOptions } from '../format-options.js';
import { readByPattern } from './read-timestamp.js';
import { patternFor } from './read-value.js';
import { letSql } from './value-sql.js';

type Style = Pick<FormatOptions, 'date_format' | 'timestamp_format' | 'decimal_separator'>;

/** The text from which `readValue` gets the same value back. */
export function writeText(sql: string, type: SqlType, style: Style): string {
  const text = `CAST(${sql} AS VARCHAR)`;
  const local = (number: string): string =>
    style.decimal_separator === ',' ? `replace(${number}, '.', ',')` : number;
  switch (type.kind) {
    case 'numeric':
      if (type.precision === undefined) return local(`rtrim(rtrim(${text}, '0'), '.')`);
      return local(type.precision === type.scale ? `replace(${text}, '.', '0.')` : text);
    case 'float4':
    case 'float8':
      return `CASE WHEN isnan(${sql}) THEN 'NaN' WHEN isinf(${sql}) THEN replace(${text}, 'inf', 'Infinity') ELSE ${local(text)} END`;
    case 'bytea':
      return `'\\x' || lower(hex(${sql}))`;
    case 'date':
    case 'timestamp':
      return writeInstant(sql, text, patternFor(type, style));
    case 'timestamptz': {
      const utc = `make_timestamp(epoch_us(${sql}))`;
      const written = writeInstant(utc, `CAST(${utc} AS VARCHAR) || '+00'`, patternFor(type, style));
      return `CASE WHEN isfinite(${sql}) THEN ${written} ELSE ${text} END`;
    }
    case 'array':
      return writeJson(sql, type, style);
    default:
      return text;
  }
}

/** The value as JSON on one line. Numbers keep all of their digits. */
export function writeJson(sql: string, type: SqlType, style: Style): string {
  if (type.kind === 'array') {
    const item = `item${storageType(type).split('[').length}`;
    const items = `list_transform(${sql}, lambda ${item}: coalesce(${writeJson(item, type.element, style)}, 'null'))`;
    return `CASE WHEN ${sql} IS NOT NULL THEN concat('[', list_aggregate(${items}, 'string_agg', ','), ']') END`;
  }
  const text = writeText(sql, type, { ...style, decimal_separator: '.' });
  const string = `CAST(to_json(${text}) AS VARCHAR)`;
  if (type.kind.startsWith('float')) return `CASE WHEN isfinite(${sql}) THEN ${text} ELSE ${string} END`;
  if (type.kind.startsWith('json')) return `translate(${text}, '\r\n', '  ')`;
  return /^(bool|int\d|numeric)$/.test(type.kind) ? text : string;
}

/** What the pattern cannot hold, such as a time of day, is written in ISO 8601 rather than lost. */
function writeInstant(sql: string, isoSql: string, pattern: string | undefined): string {
  if (pattern === undefined) return isoSql;
  const pieces = parseDatePattern(pattern).map((token) =>
    token.kind === 'literal' ? quoteText(token.text) : fieldSql(`CAST(${sql} AS TIMESTAMP)`, token),
  );
  const checked = `CASE WHEN ${readByPattern('written', pattern)} = ${sql} THEN written ELSE ${isoSql} END`;
  return letSql('written', pieces.join(' || '), checked);
}

function fieldSql(sql: string, token: FieldToken): string {
  const { kind, width } = token;
  if (kind === 'offset') return quoteText(utcOffset(token));
  if (kind === 'fraction') return `rpad(strftime(${sql}, '%f'), ${width}, '0')`;
  if (kind === 'day-of-year') return `printf('%0${width}d', dayofyear(${sql}))`;
  const number = (letter: string): string => (width === 1 ? `-${letter}` : letter);
  const specifier = {
    year: width === 2 ? 'y' : 'Y',
    month: number('m'),
    'month-name': width > 3 ? 'B' : 'b',
    day: number('d'),
    weekday: width > 3 ? 'A' : 'a',
    hour: number('H'),
    'clock-hour': number('I'),
    meridiem: 'p',
    minute: number('M'),
    second: number('S'),
  }[kind];
  return `strftime(${sql}, '%${specifier}')`;
}
