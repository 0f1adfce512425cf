import type { PlainKind, SqlType } from '../../types/sql-type.js';
import type { Column } from '../api/column.js';

const KINDS: Readonly<Record<string, PlainKind>> = {
  boolean: 'bool',
  byte: 'int2',
  tinyint: 'int2',
  short: 'int2',
  smallint: 'int2',
  int: 'int4',
  integer: 'int4',
  long: 'int8',
  bigint: 'int8',
  float: 'float4',
  real: 'float4',
  double: 'float8',
  string: 'text',
  binary: 'bytea',
  date: 'date',
  timestamp: 'timestamptz',
  timestamp_ltz: 'timestamptz',
  timestamp_ntz: 'timestamp',
};

const FIELD = /^(?:`((?:[^`]|``)+)`|([\p{L}\p{N}_]+))\s*[:\s]\s*(.+?)(?:\s+not\s+null)?$/isu;

/** The columns of a schema in Spark's DDL: `id LONG, tags ARRAY<STRING>`. */
export function sparkSchema(ddl: string): Column[] {
  const columns = splitFields(ddl).map((field) => {
    const [, quoted, bare, type] = FIELD.exec(field.trim()) ?? [];
    const name = quoted?.replaceAll('``', '`') ?? bare?.toLowerCase();
    if (name === undefined || type === undefined)
      throw new Error('must list columns, as in: id LONG, name STRING');
    return { name, type: typeOf(type.toLowerCase().replace(/\s/g, '')) };
  });
  if (new Set(columns.map(({ name }) => name)).size < columns.length) throw new Error('names a column twice');
  return columns;
}

/** Splits at the commas that are outside all brackets and quotes. */
function splitFields(ddl: string): string[] {
  const fields = [''];
  let depth = 0;
  for (const [token] of ddl.matchAll(/`[^`]*`|[^]/g)) {
    if (token === '<' || token === '(') depth++;
    if (token === '>' || token === ')') depth--;
    fields.push(token === ',' && depth === 0 ? '' : `${fields.pop()}${token}`);
  }
  return fields;
}

function typeOf(spelling: string): SqlType {
  if (/^(struct|map)<.*>$/.test(spelling)) return { kind: 'jsonb' };
  const [, element] = /^array<(.+)>$/.exec(spelling) ?? [];
  if (element !== undefined) {
    const type = typeOf(element);
    return type.kind === 'jsonb' || type.kind === 'array'
      ? { kind: 'jsonb' }
      : { kind: 'array', element: type };
  }
  const [, word, length] = /^(varchar|char)\(([1-9]\d{0,6})\)$/.exec(spelling) ?? [];
  if (word) return { kind: word === 'char' ? 'bpchar' : 'varchar', length: Number(length) };
  const [isDecimal, digits = '10', places = '0'] =
    /^(?:decimal|numeric)(?:\(([1-9]\d?)(?:,(\d+))?\))?$/.exec(spelling) ?? [];
  const [precision, scale] = [Number(digits), Number(places)];
  if (isDecimal && scale <= precision && precision <= 38) return { kind: 'numeric', precision, scale };
  const kind = Object.hasOwn(KINDS, spelling) ? KINDS[spelling] : undefined;
  if (kind === undefined) throw new Error(`has the unknown type "${spelling}"`);
  return { kind };
}
