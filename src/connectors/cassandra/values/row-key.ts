import type { Column } from '../../api/column.js';
import type { Row } from '../client/cassandra-session.js';
import type { Binding } from '../schema/bind-columns.js';
import { primaryKeyOf, type CqlColumn, type TableSchema } from '../schema/table-schema.js';
import { encodeValue } from './encode-value.js';
import { valueText } from './value-text.js';

/** Holds the primary key as Cassandra has it, whichever of its columns are declared, and as whatever types. */
export const ROW_KEY: Column = { name: 'row as it was read', type: { kind: 'text' } };

/** Serialized values, by column. */
export type Values = ReadonlyMap<CqlColumn, Buffer | null>;

/** Static columns go along, so that a row which has not changed one does not undo another row's change of it. */
export function rowKeyColumns(schema: TableSchema, bindings: readonly Binding[]): CqlColumn[] {
  return [
    ...primaryKeyOf(schema),
    ...bindings.map(({ source }) => source).filter(({ role }) => role === 'static'),
  ];
}

export function valuesOf(row: Row, columns: readonly CqlColumn[]): Values {
  return parseRowKey(rowKeyText(row, columns), columns);
}

export function rowKeyText(row: Row, columns: readonly CqlColumn[]): string {
  return JSON.stringify(
    columns.map(({ name, type }) => (row[name] === null ? null : valueText(row[name], type))),
  );
}

export function parseRowKey(text: string, columns: readonly CqlColumn[]): Values {
  const texts = JSON.parse(text) as (string | null)[];
  return new Map(
    columns.map((column, index) => {
      const each = texts[index] ?? null;
      return [column, each === null ? null : encodeValue(each, column.type)];
    }),
  );
}

/** Equal for equal values of `columns`. */
export function identityOf(values: Values, columns: readonly CqlColumn[]): string {
  return columns.map((column) => values.get(column)?.toString('base64') ?? '-').join();
}
