import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import type { ParquetField, ParquetType } from '../../../formats/parquet/parquet-schema.js';
import type { PlainKind } from '../../../types/sql-type.js';
import { damagedTable } from '../damaged-table.js';
import type { Metadata } from './actions.js';

export type DeltaType =
  | string
  | { readonly type: 'struct'; readonly fields: readonly DeltaField[] }
  | { readonly type: 'array'; readonly elementType: DeltaType; readonly containsNull: boolean }
  | {
      readonly type: 'map';
      readonly keyType: DeltaType;
      readonly valueType: DeltaType;
      readonly valueContainsNull: boolean;
    };

export interface DeltaField {
  readonly name: string;
  readonly type: DeltaType;
  readonly nullable: boolean;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

export const PRIMITIVE_KINDS: ReadonlyMap<string, PlainKind> = new Map([
  ['string', 'text'],
  ['long', 'int8'],
  ['integer', 'int4'],
  ['short', 'int2'],
  ['byte', 'int2'],
  ['float', 'float4'],
  ['double', 'float8'],
  ['boolean', 'bool'],
  ['binary', 'bytea'],
  ['date', 'date'],
  ['timestamp', 'timestamptz'],
  ['timestamp_ntz', 'timestamp'],
]);

/** A table's columns, and how its files name them. */
export class TableSchema {
  readonly fields: readonly ParquetField[];
  readonly partitions: readonly ParquetField[];
  /** The keys in the metadata of all fields, nested ones too. */
  readonly annotations = new Set<string>();

  constructor(
    { schemaString, partitionColumns }: Metadata,
    readonly mapping: 'none' | 'name' | 'id',
  ) {
    try {
      this.fields = (JSON.parse(schemaString) as { fields: DeltaField[] }).fields.map((field) =>
        this.fieldOf(field),
      );
    } catch (error) {
      throw error instanceof SluiceError ? error : damagedTable('its schema cannot be read');
    }
    this.partitions = partitionColumns.map((name) => {
      const field = this.fields.find((each) => each.name.toLowerCase() === name.toLowerCase());
      if (!field) throw damagedTable(`its schema lacks the partition column "${name}"`);
      return field;
    });
  }

  private fieldOf({ name, type, nullable, metadata = {} }: DeltaField): ParquetField {
    if (typeof name !== 'string' || name.includes('\0'))
      throw damagedTable('a column of its schema has no name');
    for (const key of Object.keys(metadata)) this.annotations.add(key);
    const field = { name, storedName: name, type: this.typeOf(type, name), isNullable: nullable };
    if (this.mapping === 'none') return field;
    const { 'delta.columnMapping.physicalName': storedName, 'delta.columnMapping.id': id } = metadata;
    if (typeof storedName === 'string' && typeof id === 'number') return { ...field, storedName, id };
    throw damagedTable(`column "${name}" is not mapped to a field`);
  }

  private typeOf(type: DeltaType, name: string): ParquetType {
    if (typeof type === 'string') return primitiveOf(type, name);
    switch (type.type) {
      case 'struct':
        return { kind: 'struct', fields: type.fields.map((field) => this.fieldOf(field)) };
      case 'array':
        return { kind: 'list', element: this.typeOf(type.elementType, name), holdsNull: type.containsNull };
      case 'map': {
        const [key, value] = [this.typeOf(type.keyType, name), this.typeOf(type.valueType, name)];
        return { kind: 'map', key, value, holdsNull: type.valueContainsNull };
      }
      default:
        return primitiveOf((type as { type: string }).type, name);
    }
  }
}

function primitiveOf(type: string, name: string): ParquetType {
  const kind = PRIMITIVE_KINDS.get(type);
  if (kind) return { kind: 'scalar', type: { kind }, isByte: type === 'byte' };
  const [, precision, scale] = /^decimal\((\d\d?), ?(\d\d?)\)$/.exec(type) ?? [];
  if (!precision) throw unsupported(`the Delta type "${type}" of column "${name}"`);
  if (Number(precision) > 38 || Number(precision) < Math.max(1, Number(scale)))
    throw damagedTable(`column "${name}" has the type ${type}`);
  return { kind: 'scalar', type: { kind: 'numeric', precision: Number(precision), scale: Number(scale) } };
}
