import { Readable } from 'node:stream';
import { quoteText } from '../../duckdb-sql/quote.js';
import { badFile } from '../file-error.js';
import { selectList, type FieldPick, type FormatContext, type OpenedFile } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { writeJson, writeText } from '../values/write-value.js';
import { conformValue, nullOf, type FindMember } from './conform-value.js';
import { jsonOfValue } from './json-of-value.js';
import { nativeShape } from './native-shape.js';
import {
  nativeTypeOf,
  scalarField,
  sqlTypeOf,
  type ParquetField,
  type ParquetReading,
  type ParquetType,
} from './parquet-schema.js';
import type { StoredFile } from './stored-file.js';

/** Shows a file with the fields of a schema that is kept outside it. */
export async function openBySchema(
  file: StoredFile,
  { fields, byId, rowNumber, omittedRows }: ParquetReading,
  context: FormatContext,
): Promise<OpenedFile> {
  const find = byId ? await finderById(file.path, context) : findByName;
  const members = file.fields.map(({ name, nativeType, sql }) => ({
    name,
    shape: nativeShape(nativeType),
    sql,
  }));
  const values = fields.map((field) => {
    const found = find(members, field);
    const member = members.find((each) => each === found);
    return { field, sql: member ? conformValue(member.sql, member.shape, field, find) : nullOf(field.type) };
  });
  if (rowNumber !== undefined)
    values.push({ field: scalarField(rowNumber, { kind: 'int8' }), sql: 'file_row_number' });
  const filter = omittedRows ? await filterSql(await omittedRows(), context) : '';

  const pick = ({ index, form }: FieldPick): string => {
    const value = values[index];
    if (!value) return 'NULL';
    return form === 'native' ? value.sql : textOf(value.sql, value.field.type, form);
  };
  return {
    path: file.path,
    binding: 'header',
    fields: values.map(({ field: { name, type } }) => ({
      name,
      type: sqlTypeOf(type),
      nativeType: nativeTypeOf(type),
    })),
    select: (pathsSql, picks) => `${file.select(pathsSql, selectList(picks.map(pick)))} ${filter}`,
    locate: (row) => Promise.resolve(`row ${row}`),
  };
}

const findByName: FindMember = (members, { storedName }) =>
  members.find(({ name }) => name.toLowerCase() === storedName.toLowerCase());

async function finderById(path: string, context: FormatContext): Promise<FindMember> {
  const rows = await context.query(
    `SELECT CAST(field_id AS INTEGER), name FROM parquet_schema(${quoteText(path)}) WHERE field_id >= 0`,
  );
  if (rows.length === 0) throw badFile('it has no field ids, by which the table finds its columns');
  const names = new Map(rows as [number | undefined, string][]);
  return (members, { id }: ParquetField) => members.find(({ name }) => name === names.get(id));
}

async function filterSql(bits: Uint8Array, context: FormatContext): Promise<string> {
  if (bits.length === 0) return '';
  const path = await writeScratchFile(Readable.from([bits]), context);
  const bitmap = `(SELECT CAST(content AS BIT) FROM read_blob(${quoteText(path)}))`;
  return `WHERE CASE WHEN file_row_number < ${bits.length * 8}
    THEN get_bit(${bitmap}, CAST(file_row_number AS INTEGER)) = 0 ELSE true END`;
}

function textOf(sql: string, type: ParquetType, form: 'text' | 'json'): string {
  if (type.kind !== 'scalar') return jsonOfValue(sql, type);
  return form === 'json' && type.type.kind !== 'text'
    ? writeJson(sql, type.type, {})
    : writeText(sql, type.type, {});
}
