import { quoteText } from '../../duckdb-sql/quote.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FieldPick, type FileOpener } from '../opened-file.js';
import { readHead, toUtf8 } from '../text/to-utf8.js';

export const openJson: FileOpener<FormatOptions> = async (source, options, context) => {
  const path = await toUtf8(source, options.encoding, context);
  const { head } = await readHead(path);
  if (head === '') return undefined;
  const from = (pathsSql: string): string =>
    `read_json_objects(${pathsSql}, format = 'newline_delimited', hive_partitioning = false, compression = 'uncompressed')`;
  const lists = await context.query(`SELECT DISTINCT json_keys(json) FROM ${from(quoteText(path))}`);
  const keys = [...new Set(lists.flat(2) as string[])];
  const value = ({ index, form }: FieldPick): string => {
    const pointer = quoteText(`/${keys[index]?.replaceAll('~', '~0').replaceAll('/', '~1')}`);
    return form === 'json'
      ? `nullif(CAST(json_extract(json, ${pointer}) AS VARCHAR), 'null')`
      : `json_extract_string(json, ${pointer})`;
  };
  return {
    path,
    head,
    binding: 'keys',
    fields: keys.map((name) => ({ name })),
    select: (pathsSql, picks) => `SELECT ${selectList(picks.map(value))} FROM ${from(pathsSql)}`,
    locate: (row) => Promise.resolve(`line ${row}`),
  };
};
