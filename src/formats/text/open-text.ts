import { MAX_LINE_OPTIONS } from '../csv/read-csv-sql.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FileOpener } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { lineChunks, someChunk } from './line-chunks.js';
import { readHead, toUtf8 } from './to-utf8.js';

/** Each line is a row with one field, `value`. */
export const openText: FileOpener<FormatOptions> = async (source, options, context) => {
  let path = await toUtf8(source, options.encoding, context);
  const { head } = await readHead(path);
  if (head === '') return undefined;
  if (await someChunk(path, context.signal, (bytes) => bytes.includes('\r'))) {
    path = await writeScratchFile(withLineFeeds(path, context.signal), context);
  }
  return {
    path,
    head,
    binding: 'position',
    fields: [{ name: 'value', type: { kind: 'text' } }],
    // No text holds a NUL, so as a delimiter it never splits a line.
    select: (pathsSql, picks) => `SELECT ${selectList(picks.map(() => `coalesce(line, '')`))}
      FROM read_csv(${pathsSql}, columns = {line: 'VARCHAR'}, delim = chr(0), quote = '', escape = '', header = false,
        new_line = '\\n', ${MAX_LINE_OPTIONS})`,
    locate: (row) => Promise.resolve(`line ${row}`),
  };
};

async function* withLineFeeds(path: string, signal: AbortSignal): AsyncGenerator<string> {
  for await (const bytes of lineChunks(path, signal)) yield bytes.toString().replace(/\r\n?/g, '\n');
}
