import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { SqlState } from '../../errors/sql-state.js';
import { badFile } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FieldPick, type FileOpener } from '../opened-file.js';
import { readEnd, readStart } from '../scratch-file.js';
import { columnType, isNested } from './column-type.js';

const MAGIC = 'PAR1';

export function readParquetSql(pathsSql: string): string {
  return `read_parquet(${pathsSql}, hive_partitioning = false)`;
}

export const openParquet: FileOpener<FormatOptions> = async (path, _options, context) => {
  const start = (await readStart(path, 4)).toString();
  if (start === '') return undefined;
  if (start !== MAGIC) throw badFile('it is not a Parquet file', 'The option "format" says how to read it.');
  if ((await readEnd(path, 4)).toString() !== MAGIC) throw badFile('the Parquet file is cut short');

  const schema = (await context.query(`
    SELECT column_name, column_type,
      column_name IN (SELECT name FROM parquet_schema(${quoteText(path)}) WHERE type = 'INT96') AND column_type = 'TIMESTAMP'
    FROM (SELECT *, row_number() OVER () AS place FROM (DESCRIBE FROM ${readParquetSql(quoteText(path))}))
    ORDER BY place`)) as [name: string, nativeType: string, isInt96: boolean][];
  const aliases = schema.map((_, index) => `f${index}`).join(', ');
  const value = ({ index, form }: FieldPick): string => {
    const [name = '', nativeType = '', isInt96] = schema[index] ?? [];
    const sql = isInt96 ? checkedInt96(`f${index}`, name) : `f${index}`;
    return form === 'native' ? sql : textOf(sql, nativeType, form);
  };
  return {
    path,
    binding: 'header',
    fields: schema.map(([name, nativeType]) => ({ name, nativeType, type: columnType(nativeType) })),
    // DuckDB casts all files of one call to the schema of the first, so the schema is made a part of the query.
    select: (
      pathsSql,
      picks,
    ) => `SELECT ${selectList(picks.map(value))}, ${quoteText(JSON.stringify(schema))} AS schema
      FROM ${readParquetSql(pathsSql)} AS file(${aliases})`,
    locate: (row) => Promise.resolve(`row ${row}`),
    continuation: {},
  };
};

/** Spark lets a far date overflow in this old kind of timestamp, and DuckDB then reads one long before our era. */
function checkedInt96(sql: string, name: string): string {
  const message = quoteText(`field "${name}" holds an INT96 timestamp that is out of range`);
  return `CASE WHEN ${sql} < TIMESTAMP '4714-01-01 (BC)' THEN ${raise(SqlState.datetimeFieldOverflow, message)} ELSE ${sql} END`;
}

function textOf(sql: string, nativeType: string, form: 'text' | 'json'): string {
  if (nativeType === 'BLOB') return `decode(${sql})`;
  const asJson =
    isNested(nativeType) || (form === 'json' && nativeType !== 'VARCHAR' && nativeType !== 'JSON');
  return `CAST(${asJson ? `to_json(${sql})` : sql} AS VARCHAR)`;
}
