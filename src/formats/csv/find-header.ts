import { identifierOf } from '../field-names.js';
import type { FileColumn } from '../opened-file.js';

/** One of the first rows of a CSV file or a sheet. */
export interface CellRow {
  readonly cells: readonly string[];
  readonly beforeBlank: boolean;
}

const MAX_TITLE_ROWS = 20;

const SHAPES = [/^(19|20)\d\d$/, /^[+-]?\d[\d.,]*$/, /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b/, /^(true|false)$/i];

/** The index of the header, below any titles. `matches` counts the cells of a row that name a column of the table. */
export function findFirstRow(rows: readonly CellRow[], matches: (row: CellRow) => number): number {
  const width = usualWidth(rows);
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const counts = top.map(matches);
  const most = Math.max(...counts);
  const named = counts.indexOf(most);
  const filled = top.map(({ cells }) => filledCount(cells));
  if (most > 1 && filled.slice(0, named).every((count) => count < (filled[named] ?? 0))) return named;

  const below = top.findIndex((row) => !isTitle(row, width));
  const header = top[below];
  if (most === 1 && named <= below) return counts[below] === 1 ? below : named;
  // Taking a row of values for the header would lose it, so the titles count only above something like names.
  const namesOnly = header?.cells.every((cell) => shapeOf(cell) <= 0);
  return header?.cells.length === width && namesOnly ? below : 0;
}

/** Counts the cells of a row that name one of the columns. */
export function nameCounter(columns: readonly FileColumn[]): (row: CellRow) => number {
  const names = new Set(columns.map(({ name, field }) => identifierOf(field ?? name)));
  return ({ cells }) => cells.filter((cell) => cell.trim() && names.has(identifierOf(cell))).length;
}

export function beginsWithHeader(rows: readonly CellRow[], columns: readonly FileColumn[]): boolean {
  const [first] = rows;
  if (!first || columns.length === 0) return isHeader(rows);
  const isData = columns.length === first.cells.length && first.cells.some(looksLikeValue);
  return nameCounter(columns)(first) > 0 || !isData;
}

/** False if the first row has values, and is shaped like the second throughout. */
function isHeader([first, second]: readonly CellRow[]): boolean {
  if (!first?.cells.some(looksLikeValue)) return true;
  return first.cells.some((cell, index) => {
    const below = second?.cells[index] ?? '';
    return cell.trim() !== '' && below.trim() !== '' && shapeOf(cell) !== shapeOf(below);
  });
}

function looksLikeValue(cell: string): boolean {
  return shapeOf(cell) >= 0;
}

/** The commonest number of cells in a row; of two that are as common, the `expected` one, or else the greater. */
export function usualWidth(rows: readonly CellRow[], expected?: number): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const rank = (width: number): number => (width === expected ? Infinity : width);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || rank(b) - rank(a))[0]?.[0] ?? 0;
}

function isTitle({ cells, beforeBlank }: CellRow, width: number): boolean {
  const used = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
  if (used >= width) return false;
  if (cells.length !== width) return beforeBlank || used <= width / 2;
  // A spreadsheet pads its title to the full width. In two columns, that is also how a header with one name looks.
  return beforeBlank || filledCount(cells) < width / 2 || (used === 1 && /\s/.test(cells[0] ?? ''));
}

function filledCount(cells: readonly string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

function shapeOf(cell: string): number {
  return SHAPES.findIndex((shape) => shape.test(cell.trim()));
}
