import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { SqlState } from '../../errors/sql-state.js';
import { joinedFiles } from '../file-error.js';
import type { FormatContext } from '../opened-file.js';
import { remember } from '../remember.js';
import { followsAnotherFile } from './joined-files.js';

/** A Parquet file with the fields that DuckDB finds in it. */
export interface StoredFile {
  readonly path: string;
  readonly fields: readonly { readonly name: string; readonly nativeType: string; readonly sql: string }[];
  /** A query over files like this one, whose select list may use each field's `sql`. */
  select(pathsSql: string, listSql: string): string;
}

export function readParquetSql(pathsSql: string): string {
  return `read_parquet(${pathsSql}, hive_partitioning = false)`;
}

export async function storedFile(path: string, context: FormatContext): Promise<StoredFile> {
  const schema = (await remember(path, 'Parquet schema', async () => {
    if (await followsAnotherFile(path, context)) throw joinedFiles('Parquet');
    return context.query(`
    SELECT column_name, column_type,
      column_name IN (SELECT name FROM parquet_schema(${quoteText(path)}) WHERE type = 'INT96') AND column_type = 'TIMESTAMP'
    FROM (SELECT *, row_number() OVER () AS place FROM (DESCRIBE FROM ${readParquetSql(quoteText(path))}))
    ORDER BY place`);
  })) as [name: string, nativeType: string, isInt96: boolean][];
  const aliases = schema.map((_, index) => `f${index}`).join(', ');
  return {
    path,
    fields: schema.map(([name, nativeType, isInt96], index) => ({
      name,
      nativeType,
      sql: isInt96 ? checkedInt96(`f${index}`, name) : `f${index}`,
    })),
    // DuckDB casts all files of one call to the schema of the first, so the schema is made a part of the query.
    select: (pathsSql, listSql) => `SELECT ${listSql}, ${quoteText(JSON.stringify(schema))} AS schema
      FROM ${readParquetSql(pathsSql)} AS file(${aliases})`,
  };
}

/** Spark lets a far date overflow in this old kind of timestamp, and DuckDB then reads one long before our era. */
function checkedInt96(sql: string, name: string): string {
  const message = quoteText(`field "${name}" holds an INT96 timestamp that is out of range`);
  return `CASE WHEN ${sql} < TIMESTAMP '4714-01-01 (BC)' THEN ${raise(SqlState.datetimeFieldOverflow, message)} ELSE ${sql} END`;
}
