import type { FormatOptions } from '../format-options.js';
import type { FileColumn } from '../opened-file.js';
import { CsvSyntax, type CsvRecord } from './csv-syntax.js';
import { beginsWithHeader, findFirstRow, nameCounter, usualWidth, type CellRow } from './find-header.js';

export interface SampleRow extends CsvRecord, CellRow {
  readonly wellQuoted: boolean;
}

export interface CsvLayout {
  readonly syntax: CsvSyntax;
  /** The header, or without one the first row. */
  readonly first: SampleRow;
  readonly hasHeader: boolean;
  /** How many fields a row has. */
  readonly width: number;
  /** A space follows each delimiter, and is no part of the value. */
  readonly isSpaced: boolean;
  /** The first rows of values. */
  readonly sample: readonly SampleRow[];
}

/** Where two fit equally well the earlier wins: a comma is the likeliest to be part of a value. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 200;

/** One name above numbers with decimal commas. */
const DECIMAL_COLUMN = /^(?=[^]*\d,\d)[^,;|\t\r\n]+(?:[\r\n]+-?[\d.]+(?:,\d*)?)+[\r\n]*-?$/;

/** Tells from a file's start how it is delimited and where its rows begin. Undefined if it shows no row. */
export function detectLayout(
  head: string,
  isWhole: boolean,
  options: FormatOptions,
  columns: readonly FileColumn[] = [],
): CsvLayout | undefined {
  const announced = /^"?sep=([^\r\n])"?[,;\t]*(?:[\r\n]|$)/i.exec(head)?.[1];
  const skipped = options.skip_lines ?? (announced ? 1 : 0);
  const given = options.delimiter ?? announced;
  const matches = nameCounter(options.header === false ? [] : columns);

  const present = DECIMAL_COLUMN.test(head.slice(0, 2000))
    ? [';']
    : DELIMITERS.filter((each) => each === ',' || head.includes(each));
  const readings = (given === undefined ? present : [given]).flatMap((delimiter) => {
    const syntax = new CsvSyntax(delimiter, options);
    const rows = sampleRows(syntax, syntax.split(head, isWhole).records, skipped, options);
    const isExact = options.skip_lines !== undefined || options.header === false;
    const start = isExact ? 0 : findFirstRow(rows, matches);
    const first = rows[start];
    return first ? [{ syntax, first, rows: rows.slice(start), score: scoreOf(syntax, rows, first) }] : [];
  });
  const [best] = readings.sort((a, b) => matches(b.first) - matches(a.first) || b.score - a.score);
  if (!best) return undefined;

  const { syntax, first, rows } = best;
  const hasHeader = options.header ?? beginsWithHeader(rows, columns);
  const isSpaced =
    options.delimiter === undefined &&
    first.cells.length > 1 &&
    rows
      .slice(0, 2)
      .every(({ text, cells }) => text.length - syntax.withoutSpacing(text).length === cells.length - 1);
  // Without a header, the first row may be a bad one like any other.
  const width =
    hasHeader || options.on_error !== 'skip' ? first.cells.length : usualWidth(rows, columns.length);
  return { syntax, first, hasHeader, width, isSpaced, sample: rows.slice(hasHeader ? 1 : 0) };
}

function sampleRows(
  syntax: CsvSyntax,
  records: readonly CsvRecord[],
  skippedLines: number,
  options: FormatOptions,
): SampleRow[] {
  const keepsBlanks = options.header === false && options.skip_blank_rows === false;
  const rows: SampleRow[] = [];
  for (const [index, { text, line }] of records.entries()) {
    if (line <= skippedLines || syntax.isComment(text) || (syntax.isBlank(text) && !keepsBlanks)) continue;
    const beforeBlank = syntax.isBlank(records[index + 1]?.text ?? '-');
    if (rows.push({ text, line, beforeBlank, ...syntax.cells(text) }) === SAMPLE_ROWS) break;
  }
  return rows;
}

/** Mostly the share of rows that are as wide as the first. A file that no delimiter splits counts as comma-separated. */
function scoreOf(syntax: CsvSyntax, rows: readonly SampleRow[], first: SampleRow): number {
  const width = first.cells.length;
  if (width === 1) return (usualWidth(rows) === 1 ? 0.002 : 0) + (syntax.delimiter === ',' ? 0.001 : 0);
  const even = rows.filter(({ cells, wellQuoted }) => wellQuoted && cells.length === width);
  const cutsNumbers = syntax.delimiter === ',' && /\d,\d/.test(first.text);
  return even.length / rows.length + (cutsNumbers ? 0 : width / 1e6);
}
