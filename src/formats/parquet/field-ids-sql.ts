import { quoteText } from '../../duckdb-sql/quote.js';
import type { ParquetField, ParquetType } from './parquet-schema.js';

/** The value of COPY's option FIELD_IDS, if any field has an id. */
export function fieldIdsSql(fields: readonly ParquetField[]): string | undefined {
  return idsSql({ kind: 'struct', fields });
}

function idsSql(type: ParquetType, id?: number): string | undefined {
  const entries = [['__duckdb_field_id', id?.toString()], ...childrenOf(type)].flatMap(([name = '', sql]) =>
    sql === undefined ? [] : `${quoteText(name)}: ${sql}`,
  );
  return entries.length > 0 ? `{${entries.join(', ')}}` : undefined;
}

function childrenOf(type: ParquetType): [name: string, sql: string | undefined][] {
  switch (type.kind) {
    case 'scalar':
      return [];
    case 'list':
      return [['element', idsSql(type.element)]];
    case 'map':
      return [
        ['key', idsSql(type.key)],
        ['value', idsSql(type.value)],
      ];
    case 'struct':
      return type.fields.map((field) => [field.storedName, idsSql(field.type, field.id)]);
  }
}
