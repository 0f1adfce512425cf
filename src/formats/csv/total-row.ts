import { badFile } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';

/** A pattern for RE2 as well. */
export const TOTAL_LABEL =
  '(?:(?:grand )?totals?|sum|summe|gesamt(?:summe)?|totaal|total[et]|итого|合[计計]) ?:?';

const LABEL = new RegExp(`^${TOTAL_LABEL}$`, 'iu');
/** With any sign, brackets, currency symbol or percent sign around it. */
const AMOUNT = /^[^\p{L}\d]*\d[\d.,'\s]*(?:e[+-]?\d+)?[^\p{L}\d]*$/iu;

/** A sum of fewer rows would say nothing. */
export const LEAST_SUMMED_ROWS = 2;

/** A word such as "Total", and after it only amounts and blanks. */
export function looksLikeTotal(cells: readonly string[]): boolean {
  const start = cells.findIndex(isFilled);
  if (!LABEL.test(cells[start]?.trim() ?? '')) return false;
  const amounts = cells.slice(start + 1).filter(isFilled);
  return amounts.length > 0 && amounts.every((cell) => cell.length < 100 && AMOUNT.test(cell));
}

function isFilled(cell: string): boolean {
  return !/^\s*(?:-\s*)?$/.test(cell);
}

/** Read as data, a total doubles each sum, and left out it may be a row that is lost. So the table must say which it is. */
export function assertTotalIsSkipped({ total_row }: FormatOptions, place: string): void {
  if (total_row === 'skip') return;
  throw badFile(
    `its last row (${place}) looks like a total of the others; set the option "total_row"`,
    "With 'skip' such a row is left out, and with 'keep' it is read like any other.",
  );
}
