import type { Column } from '../../connectors/api/column.js';
import type { BytesPart } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { readParquetSql } from '../../formats/parquet/stored-file.js';
import type { ScannedFile } from './scanned-file.js';

/** A part as the cache has decoded it: Parquet with the columns of its `layout`, by position, and no value to check. */
export function decodedFile(part: BytesPart, path: string, columns: readonly Column[]): ScannedFile {
  const { layout = [], constants = {} } = part;
  return {
    part,
    path,
    readers: columns.map(({ name, type }) => {
      if (Object.hasOwn(constants, name)) return undefined;
      const position = layout.findIndex((column) => column.name === name);
      return { sql: `CAST(${columnAt(position)} AS ${storageType(type)})` };
    }),
    fieldsSql: (paths) =>
      `SELECT file_index, * FROM ${readParquetSql(`[${paths.map(quoteText).join(', ')}]`)}`,
    diagnose: () => Promise.resolve(undefined),
  };
}

/** Whether the part's decoded form would have all of the columns. */
export function isWithinLayout(
  { layout = [], constants = {} }: BytesPart,
  columns: readonly Column[],
): boolean {
  return columns.every(
    ({ name }) => Object.hasOwn(constants, name) || layout.some((own) => own.name === name),
  );
}
