import { lineOptions } from '../csv/read-csv-sql.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FileOpener } from '../opened-file.js';
import { pickRows } from '../pick-rows.js';
import { writeScratchFile } from '../scratch-file.js';
import { lineChunks, type Reading } from './line-chunks.js';
import { numberedLines } from './numbered-lines.js';
import { readHead } from './read-head.js';
import { someChunk } from './some-chunk.js';
import { toUtf8 } from './to-utf8.js';

/** Each line is a row with one field, `value`. */
export const openText: FileOpener<FormatOptions> = async (source, options, context) => {
  const { path: text, encoding } = await toUtf8(source, options.encoding, context);
  const { head } = await readHead(text);
  if (head === '') return undefined;
  const hasReturns = await someChunk(text, context, 'has CR', (bytes) => bytes.includes('\r'));
  return {
    path: hasReturns ? await writeScratchFile(withLineFeeds(text, context), context) : text,
    head,
    binding: 'position',
    fields: [{ name: 'value', type: { kind: 'text' } }],
    // No text holds a NUL, so as a delimiter it never splits a line.
    select: (pathsSql, picks) => `SELECT ${selectList(picks.map(() => `coalesce(line, '')`))}
      FROM read_csv(${pathsSql}, columns = {line: 'VARCHAR'}, delim = chr(0), quote = '', escape = '', header = false,
        new_line = '\\n', ${lineOptions(context.limits)})`,
    locate: (row) => Promise.resolve(`line ${row}`),
    recall: (rows) => pickRows(numberedLines(text, context), rows),
    continuation: { encoding },
  };
};

async function* withLineFeeds(path: string, reading: Reading): AsyncGenerator<string> {
  for await (const bytes of lineChunks(path, reading)) yield bytes.toString().replace(/\r\n?/g, '\n');
}
