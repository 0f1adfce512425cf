import type { BytesPart } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { PartLoader } from '../parts/part-loader.js';
import { formatContext, type Workspace } from '../parts/workspace.js';

/** Writes all of a part's `layout` as the Parquet file that `decodedFile` reads. Fails on any bad row or value. */
export async function decodePart(part: BytesPart, workspace: Workspace): Promise<string> {
  const { layout = [] } = part;
  // How an archive's files are read depends on more than the part's format.
  const formatOf: BytesPart['formatOf'] = (name) => {
    if (name === part.name) return part.formatOf?.(name) ?? part.format.format;
    throw new Error('an archive is not decoded');
  };
  const loader = new PartLoader(layout, workspace);
  await loader.load([{ ...part, formatOf, constants: undefined }]);
  const values = layout.map(({ type }, index) => `${storedSql(columnAt(index), type)} AS ${columnAt(index)}`);
  const path = await workspace.folder.newPath();
  await formatContext(workspace).query(
    `COPY (SELECT ${values.join(', ')} FROM ${loader.relation()}) TO ${quoteText(path)} (FORMAT parquet)`,
  );
  return path;
}

/** Parquet has no zone in a time, and no sign or microseconds in an interval. DuckDB's dictionaries take -0 for 0. */
function storedSql(value: string, type: SqlType): string {
  const storage = storageType(type);
  if (type.kind === 'float4' || type.kind === 'float8')
    return `CASE WHEN ${value} = 0 AND signbit(${value}) THEN error('-0 is not decoded') ELSE ${value} END`;
  return `CAST(${value} AS ${storage.replace(/^(INTERVAL|TIMETZ|FLOAT|DOUBLE)/, 'VARCHAR')})`;
}
