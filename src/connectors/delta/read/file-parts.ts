import type { ParquetField, ParquetType } from '../../../formats/parquet/parquet-schema.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import { inParallel } from '../../api/in-parallel.js';
import type { BytesPart } from '../../api/part.js';
import type { Slot } from '../../api/slot-connector.js';
import { slotValues } from '../../slots/slot-columns.js';
import type { DeltaOptions } from '../delta-options.js';
import { fileKey, pathOf, type Add } from '../log/actions.js';
import type { TableSchema } from '../log/table-schema.js';
import type { TableFolder } from '../table-folder.js';
import { fieldOf, findField, isFileColumn } from './bind-fields.js';
import { DeletionVectors } from './deletion-vector.js';
import { partitionText } from './partition-text.js';

/** A row keeps its file and its number there until it changes, whatever else is deleted. */
export const FILE_KEY: Column = { name: 'sluice: file', type: { kind: 'text' } };
export const ROW_KEY: Column = { name: 'sluice: row', type: { kind: 'int8' } };

type ReadOptions = Partial<
  Pick<DeltaOptions, 'date_in_name' | 'missing_columns' | 'date_format' | 'timestamp_format'>
>;

export function slotOf(folder: TableFolder, file: Add): Slot {
  return { name: folder.nameOf(pathOf(file)), size: file.size, modified: new Date(file.modificationTime) };
}

/** A part for each file, with the given columns. */
export async function fileParts(
  folder: TableFolder,
  schema: TableSchema,
  files: readonly Add[],
  columns: readonly Column[],
  { date_in_name, missing_columns, date_format, timestamp_format }: ReadOptions = {},
): Promise<BytesPart[]> {
  const slots = await inPlace(
    folder,
    files.map((file) => slotOf(folder, file)),
  );
  const fields: ParquetField[] = [];
  const constants = new Map<string, readonly (string | null)[]>();
  for (const column of columns.filter(({ name }) => name !== ROW_KEY.name)) {
    const { name, type } = column;
    if (name === FILE_KEY.name) constants.set(name, files.map(pathOf));
    else if (isFileColumn(column)) constants.set(name, slotValues(column, slots, date_in_name));
    else if (missing_columns === 'null' && !findField(schema, column)) constants.set(name, []);
    else {
      const field = fieldOf(schema, column);
      if (!schema.partitions.includes(field))
        fields.push({ ...field, name: column.field ?? name, type: typeToRead(field.type, type) });
      else
        constants.set(
          name,
          files.map((file) => partitionText(file, field, type)),
        );
    }
  }

  const vectors = new DeletionVectors(folder);
  const rowNumber = columns.find(({ name }) => name === ROW_KEY.name)?.name;
  return files.map((file, index) => {
    const { deletionVector } = file;
    const omittedRows = deletionVector ? () => vectors.deletedRows(deletionVector) : undefined;
    const part = folder.partOf(slots[index] as Slot, {
      fields,
      byId: schema.mapping === 'id',
      rowNumber,
      omittedRows,
    });
    return {
      ...part,
      format: { ...part.format, date_format, timestamp_format },
      version: fileKey(file),
      constants: Object.fromEntries([...constants].map(([name, values]) => [name, values[index] ?? null])),
    };
  });
}

/** An array of JSON is written as one of texts, which must not come back as JSON's strings. */
function typeToRead(stored: ParquetType, declared: SqlType): ParquetType {
  if (stored.kind !== 'list' || declared.kind !== 'array') return stored;
  const { element } = stored;
  const holdsJson =
    element.kind === 'scalar' && element.type.kind === 'text' && declared.element.kind.startsWith('json');
  return {
    ...stored,
    element: holdsJson ? { kind: 'scalar', type: { kind: 'jsonb' } } : typeToRead(element, declared.element),
  };
}

/** Only the store can say where on the server's disk a file lies. One that it does not find fails when it is fetched. */
async function inPlace(folder: TableFolder, slots: readonly Slot[]): Promise<readonly Slot[]> {
  if (!folder.isLocal) return slots;
  return inParallel(slots, async (slot) => ({
    ...slot,
    localPath: (await folder.find(slot.name))?.localPath,
  }));
}
