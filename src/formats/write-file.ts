import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import { unsupported } from '../errors/sluice-error.js';
import { writeArrow } from './arrow/write-arrow.js';
import { bindColumns } from './bind-columns.js';
import type { FormatOptions } from './format-options.js';
import { writeLinesSql } from './lines-sql.js';
import type { FileColumn, FormatContext, OpenedFile } from './opened-file.js';
import { writeParquetSql } from './parquet/write-parquet-sql.js';
import { writeScratchFile } from './scratch-file.js';
import { fromUtf8 } from './text/from-utf8.js';
import { writeXlsx } from './xlsx/write-xlsx.js';
import { writeXml } from './xml/write-xml.js';

/** A query whose columns are `c0`, `c1` and so on, in their storage types. */
interface Rows {
  readonly sql: string;
  readonly columns: readonly FileColumn[];
}

/** A file whose content comes first in the new one. */
export interface EarlierFile {
  readonly file: OpenedFile;
  /** Its bytes, uncompressed but otherwise as they were. */
  readonly rawPath: string;
}

/** Writes the rows to a scratch file and gives its path. */
export async function writeFile(
  given: Rows,
  options: FormatOptions,
  context: FormatContext,
  earlier?: EarlierFile,
): Promise<string> {
  const style = earlier?.file.continuation;
  if (earlier && !style) {
    throw unsupported(
      'appending to this kind of file',
      "Set save_mode to 'overwrite', or let the path name a folder.",
    );
  }
  const rows = earlier ? inOrderOf(earlier.file, given) : given;
  const path = await encode(rows, { ...options, ...style }, context, earlier);
  if (options.compression !== 'gzip' || options.format === 'parquet') return path;
  return writeScratchFile(
    pipeline(createReadStream(path), createGzip(), () => undefined),
    context,
  );
}

async function encode(
  { sql, columns }: Rows,
  options: FormatOptions,
  context: FormatContext,
  earlier?: EarlierFile,
): Promise<string> {
  if (options.format === 'xlsx') return writeXlsx(sql, columns, options, context, earlier?.rawPath);
  if (options.format === 'arrow') return writeArrow(sql, columns, options, context, earlier?.rawPath);
  if (options.format === 'xml') return writeXml(sql, columns, options, context, earlier?.file);
  const path = await context.newPath();
  if (options.format === 'parquet') {
    await context.query(writeParquetSql(sql, columns, path, options, earlier?.file));
    return path;
  }
  const lineEnd = /\r\n?|\n/.exec(earlier?.file.head ?? '')?.[0] ?? '\n';
  const { encoding = 'utf-8' } = options;
  await context.query(writeLinesSql(sql, columns, options, path, lineEnd));
  if (!earlier && encoding === 'utf-8') return path;
  const before = earlier && { path: earlier.rawPath, lineEnd };
  return writeScratchFile(fromUtf8(path, encoding, context.signal, before), context);
}

/** The rows with a column for each of the file's fields. Those that the table does not have are NULL. */
function inOrderOf(file: OpenedFile, rows: Rows): Rows {
  if (file.binding === 'keys') return rows;
  const places = bindColumns(file, rows.columns, rows.columns, 'error').map(([place]) => place);
  const columns = file.fields.map(({ name, type }, place): FileColumn => {
    return rows.columns[places.indexOf(place)] ?? { name, type: type ?? { kind: 'text' } };
  });
  const values = columns.map(({ type }, place) => {
    const index = places.indexOf(place);
    return `${index < 0 ? `CAST(NULL AS ${storageType(type)})` : columnAt(index)} AS ${columnAt(place)}`;
  });
  return { sql: `SELECT ${values.join(', ')} FROM (${rows.sql})`, columns };
}
