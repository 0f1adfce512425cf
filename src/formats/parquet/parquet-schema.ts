import { quoteName } from '../../duckdb-sql/quote.js';
import { storageType } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';

/** A scalar of the type `json` takes whatever a file holds, as JSON. */
export type ParquetType =
  | { readonly kind: 'scalar'; readonly type: SqlType; readonly isByte?: boolean }
  | { readonly kind: 'list'; readonly element: ParquetType; readonly holdsNull: boolean }
  | {
      readonly kind: 'map';
      readonly key: ParquetType;
      readonly value: ParquetType;
      readonly holdsNull: boolean;
    }
  | { readonly kind: 'struct'; readonly fields: readonly ParquetField[] };

export interface ParquetField {
  /** What columns and JSON call it. */
  readonly name: string;
  /** What files call it. */
  readonly storedName: string;
  readonly id?: number;
  readonly type: ParquetType;
  readonly isNullable: boolean;
}

/** How to read a file whose schema is kept outside it. A field that the file lacks is NULL, at any depth. */
export interface ParquetReading {
  readonly fields: readonly ParquetField[];
  /** Fields are found by their ids, whatever the file calls them. */
  readonly byId?: boolean;
  /** The name of one more field, which numbers the file's rows from 0. */
  readonly rowNumber?: string;
  /** Gives a bit for each row, the highest of a byte first, which is set if the row is left out. It may end early. */
  readonly omittedRows?: () => Promise<Uint8Array>;
}

export function scalarField(name: string, type: SqlType): ParquetField {
  return { name, storedName: name, type: { kind: 'scalar', type }, isNullable: true };
}

/** The DuckDB type, in which the members of a struct have their stored names. */
export function nativeTypeOf(type: ParquetType): string {
  switch (type.kind) {
    case 'scalar':
      return type.isByte ? 'TINYINT' : storageType(type.type);
    case 'list':
      return `${nativeTypeOf(type.element)}[]`;
    case 'map':
      return `MAP(${nativeTypeOf(type.key)}, ${nativeTypeOf(type.value)})`;
    case 'struct':
      return `STRUCT(${type.fields.map((field) => `${quoteName(field.storedName)} ${nativeTypeOf(field.type)}`).join(', ')})`;
  }
}

/** The column type that holds every value. */
export function sqlTypeOf(type: ParquetType): SqlType {
  if (type.kind === 'scalar') return type.type;
  const isFlat = type.kind === 'list' && type.element.kind === 'scalar';
  return isFlat ? { kind: 'array', element: sqlTypeOf(type.element) } : { kind: 'jsonb' };
}
