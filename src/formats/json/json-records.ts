import { excerpt } from '../../errors/excerpt.js';
import type { SluiceError } from '../../errors/sluice-error.js';
import { isJson } from '../../types/is-json.js';
import { badLine } from '../file-error.js';
import { rowTooLong } from '../file-limits.js';
import type { FormatContext } from '../opened-file.js';
import { countLineEnds, lineChunks } from '../text/line-chunks.js';
import { numberedLines, type NumberedLine } from '../text/numbered-lines.js';
import { betweenTokens } from './json-cuts.js';

/** In DuckDB's words. `unstructured` is one object after another, over any number of lines. */
type JsonShape = 'newline_delimited' | 'unstructured' | 'array';

export const JSON_STRING = '"[^"\\\\\\n]*(?:\\\\.[^"\\\\\\n]*)*"';

/** Also one that is never closed, which would else be searched again from each quote within it. */
export const ANY_STRING = `${JSON_STRING}?`;

const TOKEN = new RegExp(`${ANY_STRING}|[{}[\\],]|\\r\\n?|\\n|[^\\s{}[\\],"]+`, 'g');

/** DuckDB reads what Python writes for these numbers, and a comma before a closing bracket. */
const LENIENCY = new RegExp(
  `(${ANY_STRING})|\\b(?:nan|inf|infinity)\\b|,(?<![[{,]\\s*,)(?=\\s*[}\\]])`,
  'gi',
);
const ESCAPES = /\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f])|.)/gi;

export function shapeOf(head: string, isWhole: boolean): JsonShape {
  const start = head.trimStart();
  if (start.startsWith('[')) return 'array';
  const [line = '', next] = start.split('\n', 2);
  return (next === undefined && !isWhole) || isJson(line) ? 'newline_delimited' : 'unstructured';
}

/** Each row's text and the line on which it starts, many at a time. */
export async function* jsonRecords(
  path: string,
  shape: JsonShape,
  context: FormatContext,
): AsyncGenerator<NumberedLine[]> {
  if (shape !== 'newline_delimited')
    for await (const record of spanningRecords(path, shape, context)) yield [record];
  else
    for await (const lines of numberedLines(path, context))
      yield lines.filter(({ text }) => text.trim() !== '');
}

/** DuckDB's own count of lines is not to be trusted. */
export async function findJsonFault(
  path: string,
  shape: JsonShape,
  context: FormatContext,
): Promise<SluiceError | undefined> {
  for await (const records of jsonRecords(path, shape, context)) {
    for (const { text, line } of records) {
      const fault = recordFault(text);
      if (fault) return badLine(line, fault);
    }
  }
  return undefined;
}

/** Why DuckDB would not take the text for a row. */
export function recordFault(record: string): string | undefined {
  const text = record.trim();
  const strict = (): string =>
    text.replace(LENIENCY, (found, string?: string) => string ?? (found === ',' ? '' : '0'));
  const hasHalfCharacter = /\\ud/i.test(text) && [...text.matchAll(ESCAPES)].some(([, half]) => half);
  const isValid = !hasHalfCharacter && (isJson(text) || isJson(strict()));
  if (isValid && text.startsWith('{')) return undefined;
  const shown = excerpt(text, 60);
  return isValid ? `a row must be a JSON object, not ${shown}` : `invalid JSON: ${shown}`;
}

/** Each row's text, without the space between its tokens, and the line on which it starts. */
async function* spanningRecords(
  path: string,
  shape: JsonShape,
  context: FormatContext,
): AsyncGenerator<NumberedLine> {
  const top = shape === 'array' ? 1 : 0;
  let [line, start, depth, text, last] = [1, 1, 0, '', ''];
  for await (const bytes of lineChunks(path, { ...context, cut: betweenTokens })) {
    for (const [token] of bytes.toString().matchAll(TOKEN)) {
      const isLineEnd = countLineEnds(token.charAt(0)) > 0;
      if (token === '}' || token === ']') depth--;
      const isFrame = shape === 'array' && (depth === 0 ? '[]' : depth === 1 ? ',' : '').includes(token);
      if (token === '{' || token === '[') depth++;
      if (text === '') start = line;
      if (isLineEnd) line++;
      else if (!isFrame) {
        text += text !== '' && /^\w/.test(token) && /\w/.test(last.slice(-1)) ? ` ${token}` : token;
        last = token;
      }
      if (text.length > context.limits.recordSize) throw rowTooLong(context.limits, start);
      if (text !== '' && depth <= top) {
        yield { text, line: start };
        text = '';
      }
    }
  }
  if (text !== '') yield { text, line: start };
}
