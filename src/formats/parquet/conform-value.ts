import { typeName } from '../../types/sql-type.js';
import { badFile } from '../file-error.js';
import { inUtc } from '../values/read-value.js';
import { columnType } from './column-type.js';
import type { NativeMember, NativeShape } from './native-shape.js';
import { mapEntries, mapItems, memberSql, structSql } from './nested-sql.js';
import { nativeTypeOf, sqlTypeOf, type ParquetField, type ParquetType } from './parquet-schema.js';

/** Which of a file's fields, or of a struct's members, holds a field of the schema. */
export type FindMember = (members: readonly NativeMember[], field: ParquetField) => NativeMember | undefined;

const INTEGERS = ['int2', 'int4', 'int8'];

/** For each kind, the other kinds as which a file may store it: an older writer's, or those it was widened from. */
const STORED_AS: Readonly<Partial<Record<string, readonly string[]>>> = {
  int2: INTEGERS,
  int4: INTEGERS,
  int8: INTEGERS,
  numeric: INTEGERS,
  float8: [...INTEGERS, 'float4'],
  text: ['bytea', 'jsonb'],
  jsonb: ['text'],
  timestamp: ['date', 'timestamptz'],
  timestamptz: ['timestamp'],
};

/** A value that a file holds in `shape`, in the native type of `field`. */
export function conformValue(sql: string, shape: NativeShape, field: ParquetField, find: FindMember): string {
  const conform = (value: string, from: NativeShape, to: ParquetType): string =>
    conformValue(value, from, { ...field, type: to }, find);
  const { type } = field;
  if (type.kind === 'scalar' && type.type.kind === 'json') return `to_json(${sql})`;
  if (shape.kind === 'scalar' && shape.name === '"NULL"') return nullOf(type);
  if (type.kind === 'list' && shape.kind === 'list')
    return mapItems(sql, (item) => conform(item, shape.element, type.element));
  if (type.kind === 'map' && shape.kind === 'map') {
    return mapEntries(
      sql,
      (key) => conform(key, shape.key, type.key),
      (value) => conform(value, shape.value, type.value),
    );
  }
  if (type.kind === 'struct' && shape.kind === 'struct') {
    return structSql(sql, type.fields, (inner) => {
      const member = find(shape.members, inner);
      return member
        ? conformValue(memberSql(sql, member.name), member.shape, inner, find)
        : nullOf(inner.type);
    });
  }
  const scalar = type.kind === 'scalar' && shape.kind === 'scalar' && conformScalar(sql, shape.name, type);
  if (scalar) return scalar;
  const stored = shape.kind === 'scalar' ? typeName(columnType(shape.name)) : `a ${shape.kind}`;
  const wanted = type.kind === 'scalar' ? typeName(type.type) : `a ${type.kind}`;
  throw badFile(`it stores field "${field.name}" as ${stored}, where the table has ${wanted}`);
}

export function nullOf(type: ParquetType): string {
  return `CAST(NULL AS ${nativeTypeOf(type)})`;
}

function conformScalar(sql: string, nativeType: string, type: ParquetType): string | undefined {
  if (nativeType === nativeTypeOf(type)) return sql;
  const [from, to] = [columnType(nativeType).kind, sqlTypeOf(type).kind];
  if (from !== to && !STORED_AS[to]?.includes(from)) return undefined;
  // A plain cast would apply the connection's time zone.
  if (to === 'timestamptz') return from === to ? sql : inUtc(`CAST(${sql} AS TIMESTAMP)`);
  if (from === 'timestamptz') return `make_timestamp(epoch_us(${sql}))`;
  return from === 'bytea' ? `decode(${sql})` : `CAST(${sql} AS ${nativeTypeOf(type)})`;
}
