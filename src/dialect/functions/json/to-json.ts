import { inJsonbOrder, toJsonb } from '../../../duckdb-sql/canonical-jsonb.js';
import { quoteText } from '../../../duckdb-sql/quote.js';
import type { Expression } from '../../expression.js';
import { fieldsOf } from '../../expressions/record.js';
import type { ScopeColumn } from '../../query/scope.js';
import { castSql, mapList, withValue } from '../../sql-pieces.js';
import { TEXT, engineType, type ExpressionType } from '../../types/expression-type.js';
import { toText } from '../../types/to-text.js';

export type JsonType = 'json' | 'jsonb';

/** Any JSON text as a value of the type. */
export function asJson(text: string, kind: JsonType): string {
  return kind === 'jsonb' ? toJsonb(text) : castSql(text, { kind });
}

/** SQL for the text of a value as a `json` or, already canonical, as a `jsonb`. NULL stays NULL. */
export function jsonTextOf(sql: string, type: ExpressionType, kind: JsonType): string {
  switch (type.kind) {
    case 'json':
    case 'jsonb':
      return castSql(type.kind === 'json' && kind === 'jsonb' ? toJsonb(sql) : sql, TEXT);
    case 'bool':
    case 'int2':
    case 'int4':
    case 'int8':
      return castSql(sql, TEXT);
    case 'numeric':
    case 'float4':
    case 'float8':
      if (engineType(type).startsWith('DECIMAL')) return toText(sql, type);
      return withValue(toText(sql, type), (text) => `pg.${kind}_number(${text})`);
    case 'timestamp':
    case 'timestamptz':
      return `pg.json_${type.kind}(${toText(sql, type)})`;
    case 'array':
      return jsonArrayOf(sql, type.element, kind, kind === 'json' ? ',' : ', ');
    case 'record':
      return withValue(
        sql,
        (row) =>
          `(CASE WHEN ${row} IS NOT NULL THEN ${jsonRow(fieldsOf({ sql: row, type }) ?? [], kind)} END)`,
      );
    case 'text':
    case 'varchar':
    case 'bpchar':
      return `pg.json_string(${toText(sql, type)})`;
    default:
      return castSql(`to_json(${toText(sql, type)})`, TEXT);
  }
}

export function jsonOrNull({ sql, type }: Expression, kind: JsonType): string {
  return `coalesce(${jsonTextOf(sql, type, kind)}, 'null')`;
}

export function jsonArrayOf(list: string, type: ExpressionType, kind: JsonType, separator: string): string {
  return joinedIn('[', list, (sql) => jsonOrNull({ sql, type }, kind), separator, ']');
}

/** The texts of a list's items between two brackets. NULL if the list is. */
export function joinedIn(
  open: string,
  list: string,
  text: (item: string) => string,
  separator: string,
  close: string,
): string {
  const joined = `list_aggregate(${mapList(list, text)}, 'string_agg', '${separator}')`;
  return `(CASE WHEN ${list} IS NOT NULL THEN concat('${open}', ${joined}, '${close}') END)`;
}

/** An object whose keys are known, so that those of a `jsonb` are put in order here and not for each row. */
export function jsonRow(fields: readonly ScopeColumn[], kind: JsonType, [colon, comma] = [':', ',']): string {
  const members = fields.map(({ name, value }) => [name, jsonOrNull(value, kind)] as const);
  const [between, after] = kind === 'jsonb' ? [': ', ', '] : [colon, comma];
  const pieces = (kind === 'jsonb' ? inJsonbOrder(members) : members).map(
    ([name, value], index) =>
      `${quoteText(`${index > 0 ? after : ''}${JSON.stringify(name)}${between}`)}, ${value}`,
  );
  return `concat(${["'{'", ...pieces, "'}'"].join(', ')})`;
}
