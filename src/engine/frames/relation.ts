import { columnAt } from '../../duckdb-sql/storage-type.js';
import { jsonOfValue } from '../../formats/parquet/json-of-value.js';
import type { ParquetField } from '../../formats/parquet/parquet-schema.js';
import { writeText } from '../../formats/values/write-value.js';

/** A query with the columns `c0`, `c1` and so on, in the native types of its fields. */
export interface Relation {
  readonly sql: string;
  readonly fields: readonly ParquetField[];
}

export interface RelationColumn {
  readonly field: ParquetField;
  readonly sql: string;
}

export function columnsNamed({ fields }: Relation, names: readonly string[]): RelationColumn[] {
  return names.map((name) => {
    const field = fields.find((each) => each.name === name);
    if (!field) throw new Error(`the frame has no field "${name}"`);
    return { field, sql: columnAt(fields.indexOf(field)) };
  });
}

export function selectSql(values: readonly string[], fromSql: string): string {
  return `SELECT ${values.map((sql, index) => `${sql} AS ${columnAt(index)}`).join(', ')} FROM ${fromSql}`;
}

export function textSql({ field: { type }, sql }: RelationColumn): string {
  return type.kind === 'scalar' ? writeText(sql, type.type, {}) : jsonOfValue(sql, type);
}

/** The condition that joins the relations, under the names `own` and `other`. */
export function sameKeySql(own: Relation, other: Relation, key: readonly string[]): string {
  const others = columnsNamed(other, key);
  return columnsNamed(own, key)
    .map(({ sql }, index) => `own.${sql} IS NOT DISTINCT FROM other.${others[index]?.sql}`)
    .join(' AND ');
}
