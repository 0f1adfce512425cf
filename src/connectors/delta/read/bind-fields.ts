import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { columnNames, identifierOf } from '../../../formats/field-names.js';
import { sqlTypeOf, type ParquetField } from '../../../formats/parquet/parquet-schema.js';
import type { Column } from '../../api/column.js';
import { columnsNamed } from '../../slots/columns-named.js';
import { isSlotColumn } from '../../slots/slot-columns.js';
import type { TableSchema } from '../log/table-schema.js';

/** The columns that a registration infers. One spells its field out where its name would not find that again. */
export function columnsOf({ fields }: TableSchema): Column[] {
  const names = columnNames(fields.map(({ name }) => name));
  return fields.map(({ name: spelling, type }, index) => {
    const name = names[index] ?? spelling;
    const column = { name, type: sqlTypeOf(type) };
    return name === identifierOf(spelling) && !isSlotColumn(column) ? column : { ...column, field: spelling };
  });
}

/** A column for each field, under the field's own name. */
export function ownColumns({ fields }: TableSchema): Column[] {
  return fields.map(({ name, type }) => ({ name, field: name, type: sqlTypeOf(type) }));
}

/** Whether it tells of the file, like `_slot`. A column that spells out a field of such a name reads that field. */
export function isFileColumn(column: Column): boolean {
  return isSlotColumn(column) && column.field === undefined;
}

/** The columns that an option lists. One that tells of the file is none of the table's own. */
export function dataColumnsNamed(
  option: string,
  names: readonly string[],
  columns: readonly Column[],
): Column[] {
  return columnsNamed(
    option,
    names,
    columns.filter((column) => !isFileColumn(column)),
  );
}

export function findField(
  { fields }: TableSchema,
  { name, field }: Pick<Column, 'name' | 'field'>,
): ParquetField | undefined {
  const exact = fields.find((each) => each.name === (field ?? name));
  if (exact || field !== undefined) return exact;
  return fields[columnNames(fields.map((each) => each.name)).indexOf(identifierOf(name))];
}

export function fieldOf(schema: TableSchema, column: Pick<Column, 'name' | 'field'>): ParquetField {
  const field = findField(schema, column);
  if (field) return field;
  throw new SluiceError(
    SqlState.undefinedColumn,
    `the Delta table has no column "${column.field ?? column.name}"`,
    {
      hint: `Its columns are: ${schema.fields.map(({ name }) => name).join(', ')}.`,
    },
  );
}
