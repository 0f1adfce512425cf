import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import type { ParquetField } from './parquet-schema.js';

type Rewrite = (sql: string) => string;

export function memberSql(structSql: string, name: string): string {
  return `struct_extract(${structSql}, ${quoteText(name)})`;
}

/** A struct of these fields, or NULL where `sourceSql` is. */
export function structSql(
  sourceSql: string,
  fields: readonly ParquetField[],
  valueOf: (field: ParquetField) => string,
): string {
  const members = fields.map((field) => `${quoteName(field.storedName)} := ${valueOf(field)}`);
  return `CASE WHEN ${sourceSql} IS NOT NULL THEN struct_pack(${members.join(', ')}) END`;
}

export function mapItems(listSql: string, rewrite: Rewrite): string {
  const item = variableFor(listSql);
  return `list_transform(${listSql}, lambda ${item}: ${rewrite(item)})`;
}

export function mapEntries(mapSql: string, key: Rewrite, value: Rewrite): string {
  const entryOf: Rewrite = (entry) =>
    `struct_pack(key := ${key(memberSql(entry, 'key'))}, value := ${value(memberSql(entry, 'value'))})`;
  return `map_from_entries(${mapItems(`map_entries(${mapSql})`, entryOf)})`;
}

/** A name that differs from that of the lambda around it, which `sql` always mentions. */
function variableFor(sql: string): string {
  const depths = [...sql.matchAll(/\bnested(\d+)\b/g)].map(([, depth]) => Number(depth));
  return `nested${Math.max(0, ...depths) + 1}`;
}
