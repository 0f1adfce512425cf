import type { Copy } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';
import { badCopyData } from './copy-decoder.js';

/** The values of a line of CSV. As in PostgreSQL, quoting may start and stop anywhere in a value. */
export function csvFields(line: string, { delimiter, nullText, quote, escape }: Copy): TextRow {
  const fields: (string | null)[] = [];
  let value = '';
  let isQuoted = false;
  let hadQuote = false;
  for (let start = 0, at = 0; at <= line.length; at++) {
    const character = line[at];
    if (isQuoted && character === escape && (line[at + 1] === quote || line[at + 1] === escape)) {
      value += line.slice(start, at);
      start = ++at;
    } else if (character === quote) {
      value += line.slice(start, at);
      start = at + 1;
      isQuoted = !isQuoted;
      hadQuote = true;
    } else if (!isQuoted && (character === delimiter || character === undefined)) {
      value += line.slice(start, at);
      fields.push(value === nullText && !hadQuote ? null : value);
      start = at + 1;
      value = '';
      hadQuote = false;
    }
  }
  if (isQuoted) throw badCopyData('unterminated CSV quoted field');
  return fields;
}
