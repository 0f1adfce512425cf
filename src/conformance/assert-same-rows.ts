import { AssertionError } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';
import type { TextRow } from '../types/row-batch.js';

export function assertSameRows(actual: readonly TextRow[], expected: readonly TextRow[], what: string): void {
  if (isDeepStrictEqual(actual, expected)) return;
  const index = [...expected, undefined].findIndex((row, at) => !isDeepStrictEqual(row, actual[at]));
  const show = (row: TextRow | undefined): string => (row ? JSON.stringify(row) : 'nothing');
  const counts = `${actual.length} rows came and ${expected.length} were expected`;
  const message = `${what}: ${counts}; row ${index + 1} is ${show(actual[index])}, not ${show(expected[index])}`;
  throw new AssertionError({ message, actual, expected });
}
