import { SluiceError } from '../../../errors/sluice-error.js';
import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { RyftOptions } from '../ryft-options.js';
import type { Sample } from '../sources/sample-file.js';
import { CsvSplitter, parseCsvRecord, type CsvLine } from './csv-records.js';

/** Where a table's columns lie in one CSV file. */
export interface CsvLayout {
  readonly hasHeader: boolean;
  /** How many cells each record has. */
  readonly width: number;
  /** From 0, by column name. A column that the header lacks has none. */
  readonly positions: ReadonlyMap<string, number>;
}

/** `columns` are all that the table reads from its records, and `first` the cells of the file's first line. */
export function csvLayout(
  first: readonly (string | null)[],
  columns: readonly Column[],
  header: boolean | undefined,
): CsvLayout {
  const names = first.map((cell) => cell?.trim() ?? '');
  const inHeader = ({ name, field }: Column): number =>
    field !== undefined || names.includes(name)
      ? names.indexOf(field ?? name)
      : names.findIndex((each) => each.toLowerCase() === name.toLowerCase());
  const named = columns.filter((column) => fixedPosition(column) === undefined);
  const found = named.filter((column) => inHeader(column) >= 0);
  if (header === undefined && found.length > 0 && found.length < named.length) {
    throw invalidOption('header', 'is needed, as the first line names some of the columns but not all');
  }

  const isByName = header !== false && found.length > 0;
  const positions = columns.map((column, index): [string, number] => [
    column.name,
    fixedPosition(column) ?? (isByName ? inHeader(column) : index),
  ]);
  return {
    hasHeader: header ?? isByName,
    width: first.length,
    positions: new Map(positions.filter(([, position]) => position >= 0)),
  };
}

/** The column option `field '3'` names the third cell. */
export function fixedPosition({ field }: Column): number | undefined {
  return field !== undefined && /^[1-9]\d{0,3}$/.test(field) ? Number(field) - 1 : undefined;
}

/** Undefined if the sample holds no whole record. */
export function firstLine({ head, isComplete }: Sample, delimiter: string): CsvLine | undefined {
  const splitter = new CsvSplitter(delimiter);
  return splitter.push(head)[0] ?? (isComplete ? splitter.end()[0] : undefined);
}

export function sampledLayout(
  sample: Sample,
  columns: readonly Column[],
  { delimiter, header }: RyftOptions,
): CsvLayout | undefined {
  const line = firstLine(sample, delimiter);
  try {
    return line && csvLayout(parseCsvRecord(line.data.toString(), delimiter), columns, header);
  } catch (error) {
    throw SluiceError.from(error).within(`file "${sample.name}"`);
  }
}

/** An engine may take every line for a record, so a file whose values hold line breaks cannot be searched. */
export function showsLineBreaks({ head, tail, isComplete }: Sample): boolean {
  const leading = head.toString('latin1').split('\n');
  if (!isComplete) leading.pop();
  if (!isComplete && leading.length < 2) return true;
  const trailing = tail.toString('latin1').split('\n').slice(1);
  return [...leading, ...trailing].some(hasOpenQuote);
}

export function hasOpenQuote(line: string): boolean {
  return line.split('"').length % 2 === 0;
}
