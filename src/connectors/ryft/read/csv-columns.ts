import type { Column } from '../../api/column.js';
import type { Hit } from '../client/search-stream.js';
import { invalidOption } from '../../api/invalid-option.js';
import { cellsOfWidth, parseCsvRecord, type Cells } from '../records/csv-records.js';
import { located } from '../records/row-decoder.js';
import type { RyftOptions } from '../ryft-options.js';
import { groupBy } from '../sources/find-sources.js';
import { inferType } from './infer-type.js';

/** Infers columns from records of which the first in each file is its first line. */
export function csvColumns(hits: readonly Hit[], options: RyftOptions): Column[] {
  const files = groupBy(hits, ({ file }) => file).map((ofFile) => linesOf(ofFile, options.delimiter));
  const names = namesIn(files[0]?.[0] ?? []);
  const isName = (name: string, index: number): boolean => name !== '' && names.indexOf(name) === index;
  const looksLikeName = (name: string, index: number): boolean =>
    isName(name, index) && inferType([name], 'csv', options).kind === 'text';
  // A delimiter at the end of each line leaves the last cell of a header empty.
  const headings = names.length > 1 && names.at(-1) === '' ? names.slice(0, -1) : names;
  const hasHeader = options.header ?? headings.every(looksLikeName);

  const rows = files.flatMap((lines) => {
    if (!hasHeader) return lines;
    const header = namesIn(lines[0] ?? []);
    const positions = names.map((name, index) => (isName(name, index) ? header.indexOf(name) : index));
    return lines.slice(1).map((cells) => positions.map((position) => cells[position] ?? null));
  });
  return names.map((name, index) => {
    const type = inferType(
      rows.map((row) => row[index]),
      'csv',
      options,
    );
    return hasHeader && isName(name, index)
      ? { name, type }
      : { name: `c${index + 1}`, type, field: `${index + 1}` };
  });
}

function linesOf(hits: readonly Hit[], delimiter: string): Cells[] {
  let width: number | undefined;
  return hits.flatMap((hit) =>
    located(hit, () => {
      const cells = parseCsvRecord(hit.data.toString(), delimiter);
      if (width === undefined) assertSeparated(cells, delimiter);
      const line = cellsOfWidth(cells, (width ??= cells.length));
      return line ? [line] : [];
    }),
  );
}

function assertSeparated([first, ...others]: Cells, delimiter: string): void {
  const [mark] = (others.length === 0 && /[,;|\t]/.exec(first ?? '')) || [];
  if (mark === undefined || mark === delimiter) return;
  const shown = mark.replace('\t', '\\t');
  throw invalidOption(
    'delimiter',
    `does not fit the first line, which seems to be separated by "${shown}"`,
    'Set it, or declare the columns.',
  );
}

function namesIn(cells: Cells): string[] {
  return cells.map((cell) => cell?.trim().toLowerCase() ?? '');
}
