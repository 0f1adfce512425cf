import { quoteText } from '../../duckdb-sql/quote.js';
import { writeJson, writeText } from '../values/write-value.js';
import { mapItems, memberSql } from './nested-sql.js';
import type { ParquetType } from './parquet-schema.js';

/** The JSON text of a value in its native type. Unlike DuckDB's own, it is always valid, and `valueOfJson` undoes it. */
export function jsonOfValue(sql: string, type: ParquetType): string {
  const enclosed = (open: string, inner: string, close: string): string =>
    `CASE WHEN ${sql} IS NOT NULL THEN concat('${open}', ${inner}, '${close}') END`;
  switch (type.kind) {
    case 'scalar':
      // What a file holds freely may have a NaN in it, so it is passed on as a string.
      return type.type.kind === 'json' ? stringOf(`CAST(${sql} AS VARCHAR)`) : writeJson(sql, type.type, {});
    case 'list':
      return enclosed(
        '[',
        joined(sql, (item) => orNull(item, type.element)),
        ']',
      );
    case 'map': {
      const entryOf = (entry: string): string =>
        `concat(${keyOf(memberSql(entry, 'key'), type.key)}, ':', ${orNull(memberSql(entry, 'value'), type.value)})`;
      return enclosed('{', joined(`map_entries(${sql})`, entryOf), '}');
    }
    case 'struct': {
      const members = type.fields.map(
        (field) =>
          `${quoteText(`${JSON.stringify(field.name)}:`)}, ${orNull(memberSql(sql, field.storedName), field.type)}`,
      );
      return enclosed('{', members.join(", ',', "), '}');
    }
  }
}

function orNull(sql: string, type: ParquetType): string {
  return `coalesce(${jsonOfValue(sql, type)}, 'null')`;
}

function joined(listSql: string, textOf: (item: string) => string): string {
  return `list_aggregate(${mapItems(listSql, textOf)}, 'string_agg', ',')`;
}

function keyOf(sql: string, type: ParquetType): string {
  return stringOf(type.kind === 'scalar' ? writeText(sql, type.type, {}) : jsonOfValue(sql, type));
}

function stringOf(textSql: string): string {
  return `CAST(to_json(${textSql}) AS VARCHAR)`;
}
