import { randomUUID } from 'node:crypto';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Column, Table } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import { columnsNamed } from '../../slots/columns-named.js';
import type { DeltaOptions } from '../delta-options.js';
import type { Action, Protocol } from '../log/actions.js';
import { PRIMITIVE_KINDS, type DeltaType } from '../log/table-schema.js';
import { isFileColumn } from '../read/bind-fields.js';

/** What a bare `numeric` holds in Sluice. */
const FREE_DECIMAL = { precision: 38, scale: 18 };

/** The actions that make a table with the columns of this one. */
export function creationOf({ columns, options }: Table<DeltaOptions>): Action[] {
  const spelling = ({ name, field }: Column): string => field ?? name;
  const data = columns.filter((column) => !isFileColumn(column));
  const partitions = columnsNamed('partition_by', options.partition_by ?? [], data);
  if (partitions.length === data.length)
    throw new SluiceError(SqlState.invalidTableDefinition, 'no column is left for the files to store');
  if (new Set(data.map((column) => spelling(column).toLowerCase())).size < data.length)
    throw new SluiceError(
      SqlState.duplicateColumn,
      "a Delta table's columns must differ in more than letter case",
    );
  const unfit = partitions.find(({ type }) => type.kind === 'array' || type.kind === 'bytea');
  if (unfit)
    throw invalidOption(
      'partition_by',
      `names column "${unfit.name}", by whose type a table cannot be partitioned`,
    );

  const fields = data.map((column) => ({
    name: spelling(column),
    type: deltaType(column.type),
    nullable: true,
    metadata: {},
  }));
  const metaData = {
    id: randomUUID(),
    format: { provider: 'parquet', options: {} },
    schemaString: JSON.stringify({ type: 'struct', fields }),
    partitionColumns: partitions.map(spelling),
    configuration: {},
    createdTime: Date.now(),
  };
  return [{ protocol: protocolFor(data) }, { metaData }];
}

/** A type that Delta lacks is kept as text. */
function deltaType(type: SqlType): DeltaType {
  if (type.kind === 'array')
    return { type: 'array', elementType: deltaType(type.element), containsNull: true };
  if (type.kind === 'numeric')
    return `decimal(${type.precision ?? FREE_DECIMAL.precision},${type.scale ?? FREE_DECIMAL.scale})`;
  return [...PRIMITIVE_KINDS].find(([, kind]) => kind === type.kind)?.[0] ?? 'string';
}

/** The oldest that will do, so that the most programs can read the table. */
function protocolFor(columns: readonly Column[]): Protocol {
  const lacksZone = (type: SqlType): boolean =>
    type.kind === 'array' ? lacksZone(type.element) : type.kind === 'timestamp';
  if (!columns.some(({ type }) => lacksZone(type))) return { minReaderVersion: 1, minWriterVersion: 2 };
  const features = ['timestampNtz'];
  return { minReaderVersion: 3, minWriterVersion: 7, readerFeatures: features, writerFeatures: features };
}
