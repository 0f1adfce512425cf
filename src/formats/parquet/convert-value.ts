import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { storageType } from '../../duckdb-sql/storage-type.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SqlType } from '../../types/sql-type.js';
import { textReader } from '../column-reader.js';
import { writeText } from '../values/write-value.js';
import { mapEntries, mapItems, structSql } from './nested-sql.js';
import { nativeTypeOf, type ParquetField, type ParquetType } from './parquet-schema.js';

const STRING_OR_NUMBER = '"((?:[^"\\\\]|\\\\.)*)"|(-?\\d[\\d.eE+-]*)';

/** A column's value in the native type of `field`. One that the field cannot hold exactly fails the statement. */
export function convertValue(sql: string, from: SqlType, field: ParquetField): string {
  const { name, type } = field;
  if (storageType(from) === nativeTypeOf(type)) return sql;
  if (from.kind === 'array' && type.kind === 'list')
    return mapItems(sql, (item) => convertValue(item, from.element, { ...field, type: type.element }));
  return valueOfText(writeText(sql, from, {}), type, name);
}

/** The text of a nested value is JSON. */
export function valueOfText(textSql: string, type: ParquetType, name: string): string {
  if (type.kind !== 'scalar') {
    // DuckDB would read a long decimal as a double, so numbers become strings first.
    const exact = `regexp_replace(${textSql}, ${quoteText(STRING_OR_NUMBER)}, '"\\1\\2"', 'g')`;
    return valueOfJson(`CAST(nullif(${exact}, 'null') AS JSON)`, type, name);
  }
  const { sql } = textReader({ name, type: type.type }, textSql, {});
  return `CAST(${sql} AS ${nativeTypeOf(type)})`;
}

function valueOfJson(sql: string, type: ParquetType, name: string): string {
  const refusal = (problem: string): string =>
    raise(SqlState.invalidTextRepresentation, quoteText(`column "${name}" ${problem}`));
  const expecting = (kinds: string, words: string, value: string): string =>
    `CASE WHEN ${sql} IS NULL THEN NULL WHEN json_type(${sql}) ${kinds} THEN ${value} ELSE ${refusal(`takes ${words}`)} END`;
  const members = `CAST(${sql} AS MAP(VARCHAR, JSON))`;
  switch (type.kind) {
    case 'scalar':
      return expecting(
        "NOT IN ('ARRAY', 'OBJECT')",
        'no array or object',
        valueOfText(`(${sql} ->> '$')`, type, name),
      );
    case 'list': {
      const items = mapItems(`CAST(${sql} AS JSON[])`, (item) => valueOfJson(item, type.element, name));
      return expecting("= 'ARRAY'", 'an array', items);
    }
    case 'map': {
      const entries = mapEntries(
        members,
        (key) => valueOfText(key, type.key, name),
        (value) => valueOfJson(value, type.value, name),
      );
      return expecting("= 'OBJECT'", 'an object', entries);
    }
    case 'struct': {
      const keys = type.fields.map((field) => field.name);
      const structOf = (map: string): string => `
        CASE WHEN list_has_all([${keys.map(quoteText).join(', ')}], map_keys(${map}))
        THEN ${structSql(map, type.fields, (field) => valueOfJson(`${map}[${quoteText(field.name)}]`, field.type, `${name}.${field.name}`))}
        ELSE ${refusal(`takes no other keys than ${keys.join(', ')}`)} END`;
      return expecting("= 'OBJECT'", 'an object', `${mapItems(`[${members}]`, structOf)}[1]`);
    }
  }
}
