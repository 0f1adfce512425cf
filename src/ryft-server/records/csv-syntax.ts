import { type ByteText, decodeUtf8 } from '../byte-text.js';
import type { RecordSyntax, Span } from './record-syntax.js';

interface Cell {
  readonly text: string;
  readonly isWellFormed: boolean;
  readonly end: number;
}

/** Lines of cells, which paths number from 1. */
export function csvSyntax(separator: ByteText, honorsQuotes: boolean): RecordSyntax {
  function nextRecord(text: ByteText, from: number): Span | undefined {
    let start = from;
    while (text[start] === '\n' || text[start] === '\r' || text[start] === '\0') start++;
    if (start >= text.length) return undefined;
    let end = text.indexOf('\n', start);
    if (honorsQuotes && end >= 0 && text.slice(start, end).includes('"')) {
      end = cellsOf(text, start, separator).at(-1)?.end ?? end;
      if (end >= text.length) end = -1;
    }
    return end < 0 ? { start } : { start, end: text[end - 1] === '\r' ? end - 1 : end };
  }

  return {
    kind: 'csv',
    nextRecord,
    valuesAt(record, path) {
      const column = path.join('.');
      if (!/^[1-9]\d*$/.test(column)) {
        throw new Error(
          `the fields of CSV records are numbered from 1, and "${decodeUtf8(column)}" is not one`,
        );
      }
      const index = Number(column) - 1;
      const text = honorsQuotes ? cellsOf(record, 0, separator)[index]?.text : record.split(separator)[index];
      return text === undefined ? [] : [{ kind: 'plain', text }];
    },
    decode: (text) => text,
  };
}

/** The cells of the row that begins at `start`, with their quotes resolved. */
export function cellsOf(text: string, start: number, separator: string): Cell[] {
  const cells = [cellAt(text, start, separator)];
  for (let last = cells[0]; last !== undefined && text.startsWith(separator, last.end); last = cells.at(-1)) {
    cells.push(cellAt(text, last.end + separator.length, separator));
  }
  return cells;
}

function cellAt(text: string, start: number, separator: string): Cell {
  const isQuoted = text[start] === '"';
  let quoteEnd = start;
  while (text[quoteEnd] === '"') {
    quoteEnd = text.indexOf('"', quoteEnd + 1) + 1;
    if (quoteEnd === 0) return { text: text.slice(start + 1), isWellFormed: false, end: text.length };
  }
  let end = quoteEnd;
  while (end < text.length && text[end] !== '\n' && !text.startsWith(separator, end)) end++;
  const bare = text.slice(quoteEnd, end);
  if (!isQuoted) return { text: bare, isWellFormed: !bare.includes('"'), end };
  return {
    text: text.slice(start + 1, quoteEnd - 1).replaceAll('""', '"') + bare,
    isWellFormed: bare === '',
    end,
  };
}
