import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { RecordCodec } from './codec.js';
import { payloadText } from './payload-text.js';

/** One record without a header. An empty field is NULL unless it is quoted. */
export const csvCodec: RecordCodec = {
  records: 'csv',
  decoder:
    ({ columns, options }) =>
    (payload) => {
      const row = splitRecord(payloadText(payload), options.delimiter);
      if (row.length === columns.length) return row;
      throw badRecord(`the payload has ${row.length} fields, not ${columns.length}`);
    },
};

export function splitRecord(line: string, delimiter: string): TextRow {
  const text = line.replace(/\r?\n$/, '');
  const fields: (string | null)[] = [];
  for (let start = 0; ;) {
    const isQuoted = text[start] === '"';
    const closed = isQuoted ? afterClosingQuote(text, start) : start;
    const found = text.indexOf(delimiter, closed);
    const end = found < 0 ? text.length : found;
    const rest = text.slice(closed, end);
    if (rest.includes('\n')) throw badRecord('the payload has more than one record');
    if (isQuoted && rest !== '') throw badRecord('text follows a quoted field');
    fields.push(isQuoted ? text.slice(start + 1, closed - 1).replaceAll('""', '"') : rest || null);
    if (found < 0) return fields;
    start = end + 1;
  }
}

function afterClosingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 2))
    if (text[at + 1] !== '"') return at + 1;
  throw badRecord('a quoted field is not closed');
}

function badRecord(message: string): SluiceError {
  return new SluiceError(SqlState.badCopyFileFormat, message);
}
