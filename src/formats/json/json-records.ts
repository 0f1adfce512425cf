import type { SluiceError } from '../../errors/sluice-error.js';
import { badLine } from '../file-error.js';
import { countLineEnds, lineChunks } from '../text/line-chunks.js';

/** In DuckDB's words. `unstructured` is one object after another, over any number of lines. */
export type JsonShape = 'newline_delimited' | 'unstructured' | 'array';

export const JSON_STRING = '"[^"\\\\\\n]*(?:\\\\.[^"\\\\\\n]*)*"';

const TOKEN = new RegExp(`${JSON_STRING}|[{}[\\],]|\\r\\n?|\\n|[^\\s{}[\\],"]+|"`, 'g');

export async function lineOfRecord(
  path: string,
  shape: JsonShape,
  row: number,
  signal: AbortSignal,
): Promise<number | undefined> {
  let left = row;
  for await (const { line } of records(path, shape, signal)) if (--left === 0) return line;
  return undefined;
}

/** DuckDB's own count of lines is not to be trusted. */
export async function findJsonFault(
  path: string,
  shape: JsonShape,
  signal: AbortSignal,
): Promise<SluiceError | undefined> {
  for await (const { text, line } of records(path, shape, signal)) {
    const shown = text.length > 60 ? `${text.slice(0, 60)}...` : text;
    try {
      // Python writes these words, and DuckDB reads them.
      JSON.parse(text.replace(/\b(NaN|Infinity)\b/g, '0'));
    } catch {
      return badLine(line, `invalid JSON: ${shown}`);
    }
    if (!text.startsWith('{')) return badLine(line, `a row must be a JSON object, not ${shown}`);
  }
  return undefined;
}

/** Each row's text, without the space between its tokens, and the line on which it starts. */
async function* records(
  path: string,
  shape: JsonShape,
  signal: AbortSignal,
): AsyncGenerator<{ text: string; line: number }> {
  const top = shape === 'array' ? 1 : 0;
  let [line, start, depth, text] = [1, 1, 0, ''];
  for await (const bytes of lineChunks(path, signal)) {
    for (const [token] of bytes.toString().matchAll(TOKEN)) {
      const isLineEnd = countLineEnds(token.charAt(0)) > 0;
      if (token === '}' || token === ']') depth--;
      const isFrame = shape === 'array' && (depth === 0 ? '[]' : depth === 1 ? ',' : '').includes(token);
      if (token === '{' || token === '[') depth++;
      if (text === '') start = line;
      if (isLineEnd) line++;
      else if (!isFrame) text += /^\w/.test(token) && /\w/.test(text.slice(-1)) ? ` ${token}` : token;
      if (text !== '' && (shape === 'newline_delimited' ? isLineEnd : depth <= top)) {
        yield { text, line: start };
        text = '';
      }
    }
  }
  if (text !== '') yield { text, line: start };
}
