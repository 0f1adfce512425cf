import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn, OpenedFile } from '../opened-file.js';
import { writeText } from '../values/write-value.js';
import { readParquetSql } from './stored-file.js';

/** Parquet has no zone in a time, and no sign or microseconds in an interval, so these are written as text. */
const AS_TEXT = /^(INTERVAL|TIMETZ)/;

/** The statement that writes a query's rows to `path`, after those of `earlier`, whose fields the columns match. */
export function writeParquetSql(
  querySql: string,
  columns: readonly FileColumn[],
  path: string,
  { compression }: Pick<FormatOptions, 'compression'>,
  earlier?: OpenedFile,
): string {
  const names = new Set(columns.map(({ name, field }) => (field ?? name).toLowerCase()));
  if (names.size < columns.length)
    throw unsupported('writing Parquet columns whose names differ only in letter case');
  const values = columns.map(({ name, field, type }, index) => {
    const asText = AS_TEXT.test(storageType(type));
    const { nativeType } = earlier?.fields[index] ?? {};
    if (nativeType && nativeType !== (asText ? 'VARCHAR' : storageType(type))) {
      throw unsupported(`appending to a Parquet file that stores column "${name}" as ${nativeType}`);
    }
    return `${asText ? writeText(columnAt(index), type, {}) : columnAt(index)} AS ${quoteName(field ?? name)}`;
  });
  const before = earlier ? `FROM ${readParquetSql(quoteText(earlier.path))} UNION ALL` : '';
  // Other readers take gzip only as the codec of the pages within the file.
  const codec = compression === 'gzip' ? 'gzip' : 'snappy';
  return `COPY (${before} SELECT ${values.join(', ')} FROM (${querySql})) TO ${quoteText(path)} (FORMAT parquet, COMPRESSION ${codec})`;
}
