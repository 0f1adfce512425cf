import { plainDecimal } from '../../types/plain-decimal.js';
import { lineChunks, type Reading } from '../text/line-chunks.js';
import { someChunk } from '../text/some-chunk.js';
import { betweenTokens } from './json-cuts.js';
import { ANY_STRING } from './json-records.js';

/**
 * DuckDB rounds a JSON fraction to a double, but keeps the text of a number that no double can hold. This exponent
 * makes such a number of any other, and is taken off again in SQL.
 */
export const EXACT_MARK = 'E+00999999';

/** A double keeps any 15 digits. */
const LONG_NUMBER = '\\d[\\d.]{16,}(?:[eE][-+]?\\d+)?';

export function hasInexactNumber(path: string, reading: Reading): Promise<boolean> {
  const numbers = new RegExp(LONG_NUMBER, 'g');
  return someChunk(
    path,
    reading,
    'inexact',
    (bytes) => bytes.toString('latin1').match(numbers)?.some(isInexact) ?? false,
  );
}

/** The file's text without a byte-order mark, and with the mark on each number that needs it. */
export async function* withExactNumbers(path: string, reading: Reading): AsyncGenerator<string> {
  const tokens = new RegExp(`^\uFEFF|${ANY_STRING}|(${LONG_NUMBER})`, 'g');
  for await (const bytes of lineChunks(path, { ...reading, cut: reading.cut && betweenTokens })) {
    yield bytes.toString().replace(tokens, (token, number?: string) => {
      if (token === '\uFEFF') return '';
      return number !== undefined && isInexact(number) ? `${plainDecimal(number)}${EXACT_MARK}` : token;
    });
  }
}

function isInexact(number: string): boolean {
  const double = Number(number);
  if (!Number.isFinite(double) || !/[.e]/i.test(number) || String(double) === number) return false;
  const digits = (text: string): string => text.replace(/e.*|\./gi, '').replace(/^0+|(?<!0)0+$/g, '');
  return digits(String(double)) !== digits(number);
}
