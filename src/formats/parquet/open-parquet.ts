import { quoteText } from '../../duckdb-sql/quote.js';
import { badFile } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FieldPick, type FileOpener } from '../opened-file.js';
import { readStart } from '../scratch-file.js';
import { columnType, isNested } from './column-type.js';

export const openParquet: FileOpener<FormatOptions> = async (path, _options, context) => {
  const magic = (await readStart(path, 4)).toString('latin1');
  if (magic === '') return undefined;
  if (magic !== 'PAR1') throw badFile('it is not a Parquet file', 'The option "format" says how to read it.');
  const read = (pathsSql: string): string => `read_parquet(${pathsSql}, hive_partitioning = false)`;
  const schema = (await context.query(`DESCRIBE FROM ${read(quoteText(path))}`)) as [string, string][];
  const aliases = schema.map((_, index) => `f${index}`).join(', ');
  // DuckDB gives all files of one call the schema of the first. This keeps files of other schemas out of the call.
  const signature = quoteText(JSON.stringify(schema.map(([name, type]) => [name, type])));
  const value = ({ index, form }: FieldPick): string =>
    form === 'native' ? `f${index}` : textOf(`f${index}`, schema[index]?.[1] ?? '', form);
  return {
    path,
    binding: 'header',
    fields: schema.map(([name, nativeType]) => ({ name, nativeType, type: columnType(nativeType) })),
    select: (pathsSql, picks) =>
      `SELECT ${selectList(picks.map(value))}, ${signature} AS signature FROM ${read(pathsSql)} AS file(${aliases})`,
    locate: (row) => Promise.resolve(`row ${row}`),
  };
};

function textOf(sql: string, nativeType: string, form: 'text' | 'json'): string {
  if (nativeType === 'BLOB') return `decode(${sql})`;
  const asJson = isNested(nativeType) || (form === 'json' && nativeType !== 'VARCHAR');
  return `CAST(${asJson ? `to_json(${sql})` : sql} AS VARCHAR)`;
}
