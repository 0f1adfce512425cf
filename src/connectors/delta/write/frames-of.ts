import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { scalarField } from '../../../formats/parquet/parquet-schema.js';
import type { Column } from '../../api/column.js';
import type { FieldSource, Frame } from '../../api/frames.js';
import type { RowSet } from '../../api/table-connector.js';
import type { Add } from '../log/actions.js';
import type { TableSchema } from '../log/table-schema.js';
import { fieldOf, isFileColumn, ownColumns } from '../read/bind-fields.js';
import { FILE_KEY, fileParts, ROW_KEY } from '../read/file-parts.js';
import type { TableFolder } from '../table-folder.js';

const KEY_SOURCES = [FILE_KEY, ROW_KEY].map((column) => ({
  column,
  field: scalarField(column.name, column.type),
}));

/** All of the table's fields, with NULL in those for which there is no column. */
export function insertedFrame(
  { context }: TableFolder,
  schema: TableSchema,
  rows: RowSet,
  columns: readonly Column[],
): Promise<Frame> {
  const sources = sourcesOf(schema, columns);
  return context.frames.ofRows(
    rows,
    schema.fields.map((field) => sources.find((each) => each.field === field) ?? { field }),
  );
}

/** The row key, and the fields of the `assigned` columns. */
export function changedFrame(
  { context }: TableFolder,
  schema: TableSchema,
  rows: RowSet,
  assigned: readonly Column[],
): Promise<Frame> {
  return context.frames.ofRows(rows, [...KEY_SOURCES, ...sourcesOf(schema, assigned)]);
}

/** Fetches the files. Their frames have all of the table's fields, and the row key. */
export async function fileFrames(
  folder: TableFolder,
  schema: TableSchema,
  files: readonly Add[],
): Promise<Frame[]> {
  const parts = await fileParts(folder, schema, files, [...ownColumns(schema), FILE_KEY, ROW_KEY]);
  return folder.context.frames.ofParts(parts, [...schema.fields, ...KEY_SOURCES.map(({ field }) => field)]);
}

function sourcesOf(schema: TableSchema, columns: readonly Column[]): FieldSource[] {
  const sources = columns
    .filter((column) => !isFileColumn(column))
    .map((column) => ({ column, field: fieldOf(schema, column) }));
  const twice = sources.find(({ field }, index) => sources.findIndex((each) => each.field === field) < index);
  if (!twice) return sources;
  throw new SluiceError(
    SqlState.duplicateColumn,
    `two columns write to "${twice.field.name}" of the Delta table`,
  );
}
