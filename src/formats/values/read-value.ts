import { toJsonb } from '../../duckdb-sql/canonical-jsonb.js';
import { storageType } from '../../duckdb-sql/storage-type.js';
import type { ArrayType, SqlType } from '../../types/sql-type.js';
import type { FormatOptions } from '../format-options.js';
import { PLAIN_NUMBERS, type NumberStyle } from './number-style.js';
import { readDecimal, readFloat, readInteger } from './read-number.js';
import { readByPattern, readTimestamp, type DateOrder } from './read-timestamp.js';
import { letSql, matches, trimmed } from './value-sql.js';

/** How a field's texts spell their values. */
export interface Spelling extends Pick<FormatOptions, 'date_format' | 'timestamp_format'> {
  readonly numbers?: NumberStyle;
  readonly dateOrder?: DateOrder;
  readonly countsMicroseconds?: boolean;
  /** A date must follow the pattern, if there is one. Otherwise ISO 8601 is read too. */
  readonly patternOnly?: boolean;
}

const TIME = '\\d\\d?:\\d\\d(:\\d\\d(\\.\\d+)?)?';

/** The value of the text `sql` in the storage type of `type`, or NULL if the type cannot hold it exactly. */
export function readValue(sql: string, type: SqlType, spelling: Spelling): string {
  const cast = (text: string): string => `TRY_CAST(${text} AS ${storageType(type)})`;
  const numbers = spelling.numbers ?? PLAIN_NUMBERS;
  switch (type.kind) {
    case 'text':
      return sql;
    case 'varchar':
    case 'bpchar': {
      const text = type.kind === 'bpchar' ? `rtrim(${sql}, ' ')` : sql;
      if (type.length === undefined) return text;
      return `CASE WHEN length(rtrim(${sql}, ' ')) <= ${type.length} THEN left(${text}, ${type.length}) END`;
    }
    case 'bool':
      return `CASE WHEN ${matches(sql, '(?i)\\s*(t|true|y|yes|on|1)\\s*')} THEN true
        WHEN ${matches(sql, '(?i)\\s*(f|false|n|no|off|0)\\s*')} THEN false END`;
    case 'int2':
    case 'int4':
    case 'int8':
      return readInteger(sql, type, numbers);
    case 'numeric':
      return readDecimal(sql, type, numbers);
    case 'float4':
    case 'float8':
      return readFloat(sql, type, numbers);
    case 'date':
      return `CASE WHEN ${spelling.date_format ? 'false' : matches(sql, '\\d{4}-\\d\\d-\\d\\d')} THEN ${cast(sql)}
        ELSE ${letSql('d', instant(sql, type, spelling), `CASE WHEN d = ${cast('d')} THEN ${cast('d')} END`)} END`;
    case 'timestamp':
      return instant(sql, type, spelling);
    case 'timestamptz':
      return letSql('d', instant(sql, type, spelling), inUtc('d'));
    case 'time':
      return `CASE WHEN ${matches(trimmed(sql), TIME)} THEN ${cast(`regexp_replace(${trimmed(sql)}, '^\\d+:\\d+$', '\\0:00')`)}
        ELSE ${cast(`try_strptime(${trimmed(sql)}, ['%I:%M %p', '%I:%M:%S %p'])`)} END`;
    case 'timetz':
      return `CASE WHEN ${matches(trimmed(sql), `${TIME}[+-]\\d\\d(:\\d\\d){0,2}`)} THEN ${cast(trimmed(sql))}
        WHEN ${matches(trimmed(sql), `${TIME}Z?`)} THEN ${cast(`rtrim(${trimmed(sql)}, 'Z') || '+00'`)} END`;
    case 'interval':
      return cast(`replace(${trimmed(sql)}, '+', '')`);
    case 'uuid':
      return cast(trimmed(sql));
    case 'bytea':
      return `CASE WHEN ${matches(sql, '\\\\x([0-9a-fA-F]{2})*')} THEN unhex(${sql}[3:])
        WHEN NOT starts_with(${sql}, '\\x') THEN encode(${sql}) END`;
    case 'json':
      return `CASE WHEN json_valid(${sql}) THEN ${cast(sql)} END`;
    case 'jsonb':
      return `CASE WHEN json_valid(${sql}) THEN ${toJsonb(sql)} END`;
    case 'array':
      return readArray(sql, type, spelling);
  }
}

/** Whether the text `sql` stands for a value. Only in a text column is a blank one more than a NULL. */
export function holdsValue(sql: string, type: SqlType): string {
  return storageType(type) === 'VARCHAR' ? `${sql} IS NOT NULL` : `${trimmed(sql)} <> ''`;
}

/** A TIMESTAMP as a TIMESTAMPTZ, whatever the connection's time zone. */
export function inUtc(sql: string): string {
  return `CASE WHEN isfinite(${sql}) THEN make_timestamptz(epoch_us(${sql})) ELSE CAST(${sql} AS TIMESTAMPTZ) END`;
}

export function patternFor(type: SqlType, spelling: Spelling): string | undefined {
  return (type.kind === 'date' ? undefined : spelling.timestamp_format) ?? spelling.date_format;
}

function instant(sql: string, type: SqlType, spelling: Spelling): string {
  if (spelling.countsMicroseconds)
    return `CASE WHEN ${matches(sql, '\\d{1,18}')} THEN make_timestamp(TRY_CAST(${sql} AS BIGINT)) END`;
  const pattern = patternFor(type, spelling);
  if (pattern === undefined) return readTimestamp(sql, spelling.dateOrder);
  if (spelling.patternOnly) return readByPattern(trimmed(sql), pattern);
  return `coalesce(${readByPattern(trimmed(sql), pattern)},
    CASE WHEN regexp_matches(${sql}, '^\\s*(\\d{4,}-|-?infinity)') THEN ${readTimestamp(sql, undefined)} END)`;
}

/** Reads a JSON array, and PostgreSQL's `{a,"b c",NULL}` by way of one. */
function readArray(sql: string, { element }: ArrayType, spelling: Spelling): string {
  const depth = storageType(element).split('[').length;
  const [json, items, item, values] = [`json${depth}`, `items${depth}`, `item${depth}`, `values${depth}`];
  const token = `CASE WHEN k = '{' THEN '[' WHEN k = '}' THEN ']' WHEN k = ',' THEN k WHEN upper(k) = 'NULL' THEN 'null'
    ELSE CAST(to_json(regexp_replace(CASE WHEN k[1] = '"' THEN k[2:-2] ELSE k END, '(?s)\\\\(.)', '\\1', 'g')) AS VARCHAR) END`;
  const tokens = `regexp_extract_all(${sql}, '(?s)"(?:[^"\\\\]|\\\\.)*"|[{},]|[^{},\\s](?:[^{},]*[^{},\\s])?')`;
  const isJson = `regexp_matches(${sql}, '^\\s*\\[')`;
  const asJson = `CASE WHEN ${isJson} THEN ${sql}
    ELSE list_aggregate(list_transform(${tokens}, lambda k: ${token}), 'string_agg', '') END`;
  const keepsJson = storageType(element) === 'JSON' ? isJson : 'false';
  const itemTexts = `CASE WHEN NOT json_valid(${json}) THEN NULL WHEN json_type(${json}) <> 'ARRAY' THEN NULL
    WHEN ${keepsJson} THEN list_transform(json_extract(${json}, '$[*]'), lambda k: nullif(CAST(k AS VARCHAR), 'null'))
    ELSE json_extract_string(${json}, '$[*]') END`;
  const read = readValue(item, element, { ...spelling, numbers: undefined });
  const complete = `CASE WHEN list_count(${values}) = list_count(${items}) THEN ${values} END`;
  const converted = letSql(values, `list_transform(${items}, lambda ${item}: ${read})`, complete);
  return letSql(items, letSql(json, asJson, itemTexts), converted);
}
