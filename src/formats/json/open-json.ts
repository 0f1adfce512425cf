import { quoteText } from '../../duckdb-sql/quote.js';
import { readEnd, readStart } from '../file-ends.js';
import { badFile } from '../file-error.js';
import { MOST_FIELDS, rowTooLong } from '../file-limits.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FieldPick, type FileOpener, type RawRow } from '../opened-file.js';
import { pickRows } from '../pick-rows.js';
import { remember } from '../remember.js';
import { writeScratchFile } from '../scratch-file.js';
import { readHead } from '../text/read-head.js';
import { toUtf8 } from '../text/to-utf8.js';
import { USUAL_ROW_SIZE } from '../thread/row-spool.js';
import { EXACT_MARK, hasInexactNumber, withExactNumbers } from './exact-numbers.js';
import { afterComma } from './json-cuts.js';
import { findJsonFault, jsonRecords, shapeOf } from './json-records.js';
import { withoutBadLines } from './without-bad-lines.js';

/** DuckDB's own limit is loose, but its message has this word too. */
const TOO_LONG = 'maximum_object_size';

/** Reads objects that stand one to a line, one after the other, or in one array. */
export const openJson: FileOpener<FormatOptions> = async (source, options, context, layout) => {
  const { limits } = context;
  const { path: decoded, encoding } = await toUtf8(source, options.encoding, context, afterComma);
  const text = options.on_error === 'skip' ? await withoutBadLines(decoded, context) : decoded;
  const { head, isWhole } = await readHead(text);
  if (isWhole && head.trim() === '') return undefined;
  const shape = shapeOf(head, isWhole);
  const findFault = (): ReturnType<typeof findJsonFault> => findJsonFault(text, shape, context);
  // DuckDB takes an array that is cut short after a comma for a whole one.
  if (shape === 'array' && !(await readEnd(text, 4096)).toString().trimEnd().endsWith(']')) {
    throw (await findFault()) ?? badFile('the JSON array is not closed');
  }

  const reading = { ...context, cut: shape === 'newline_delimited' ? undefined : afterComma };
  const isMarked = await hasInexactNumber(text, reading);
  const hasBom = (await readStart(text, 3)).toString() === '\uFEFF';
  const path = isMarked || hasBom ? await writeScratchFile(withExactNumbers(text, reading), context) : text;
  const how = `format = '${shape}', hive_partitioning = false, compression = 'uncompressed',
    maximum_object_size = ${Math.min(Math.max(limits.recordSize, USUAL_ROW_SIZE), 2 ** 30)}`;

  // Any row may bring a new key, or spell one in another case, so all are looked at. Inference keeps their order.
  const allKeys = `SELECT unnest(CASE WHEN strlen(json) > ${limits.recordSize} THEN error('${TOO_LONG}')
      WHEN starts_with(json, '{') THEN json_keys(json) ELSE error('a row is not an object') END) AS key
    FROM read_json_objects(${quoteText(path)}, ${how})`;
  const keysSql = layout
    ? `SELECT DISTINCT key FROM (${allKeys}) ORDER BY key`
    : `SELECT key FROM (SELECT key, row_number() OVER () AS place FROM (${allKeys})) GROUP BY key ORDER BY min(place)`;
  const keyRows = await remember(path, keysSql, () =>
    context.query(`${keysSql} LIMIT ${MOST_FIELDS + 1}`),
  ).catch(async (error: unknown) => {
    if (error instanceof Error && error.message.includes(TOO_LONG)) throw rowTooLong(limits);
    throw (await findFault()) ?? error;
  });
  const keys = keyRows.flat() as string[];
  const recall = (rows: readonly number[]): Promise<RawRow[]> =>
    pickRows(jsonRecords(text, shape, context), rows);

  return {
    path,
    head,
    binding: 'keys',
    fields: keys.map((name) => ({ name })),
    select(pathsSql, picks) {
      const { values, from } = readKeys(keys, picks, `${pathsSql}, ${how}`);
      const unmarked = values.map((sql) => (isMarked ? `replace(${sql}, '${EXACT_MARK}', '')` : sql));
      return `SELECT ${selectList(unmarked)} FROM ${from}`;
    },
    locate: async (row) => `line ${(await recall([row]))[0]?.line}`,
    recall,
    findFault,
    continuation: shape === 'newline_delimited' ? { encoding } : undefined,
  };
};

function readKeys(
  keys: readonly string[],
  picks: readonly FieldPick[],
  argumentsSql: string,
): { values: string[]; from: string } {
  const wanted = picks.map(({ index, form }) => ({ key: keys[index] ?? '', isJson: form === 'json' }));
  const names = new Set(wanted.map(({ key }) => key.toLowerCase()));
  // `read_json` parses a row only once, but makes column names of the keys.
  if (names.size > 0 && names.size === wanted.length && !names.has('') && !names.has('file_index')) {
    const columns = wanted.map(({ key, isJson }) => `${quoteText(key)}: '${isJson ? 'JSON' : 'VARCHAR'}'`);
    const aliases = wanted.map((_, index) => `f${index}`);
    return {
      values: aliases.map((alias) => `CAST(${alias} AS VARCHAR)`),
      from: `read_json(${argumentsSql}, records = true, columns = {${columns.join(', ')}}) AS file(${aliases.join(', ')})`,
    };
  }
  const values = wanted.map(({ key, isJson }) => {
    const pointer = quoteText(`/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`);
    return isJson ? `nullif(CAST(json -> ${pointer} AS VARCHAR), 'null')` : `(json ->> ${pointer})`;
  });
  return { values, from: `read_json_objects(${argumentsSql})` };
}
