import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import { firstLine, fixedPosition, sampledLayout, type CsvLayout } from '../records/csv-layout.js';
import type { RyftOptions } from '../ryft-options.js';
import type { Sample } from '../sources/sample-file.js';
import { sharedField } from './field-tree.js';
import { cellWriter, type RecordEncoder } from './record-encoder.js';
import { unstorable, valueWriter } from './value-writer.js';

/** Follows the header and the order of `model`, one of the table's files, if there is one. */
export function csvEncoder(columns: readonly Column[], options: RyftOptions, model?: Sample): RecordEncoder {
  const { delimiter } = options;
  const layout = (model && sampledLayout(model, columns, options)) ?? ownLayout(columns, options);
  const names = Array.from({ length: layout.width }, () => '');
  const writers: (((row: TextRow) => string | undefined) | undefined)[] = names.map(() => undefined);
  const unplaced: ((row: TextRow) => unknown)[] = [];
  columns.forEach((column, index) => {
    const position = layout.positions.get(column.name) ?? Infinity;
    if (position >= layout.width) return void unplaced.push(cellWriter(column, index, refuse));
    if (writers[position]) throw sharedField(column, String(position + 1));
    const write = valueWriter(column.type, options);
    writers[position] = cellWriter(column, index, (text) => quoted(write(text), delimiter));
    names[position] = quoted(
      fixedPosition(column) === undefined ? (column.field ?? column.name) : column.name,
      delimiter,
    );
  });

  const header = (model && firstLine(model, delimiter)?.data.toString()) ?? names.join(delimiter);
  return {
    header: layout.hasHeader ? `${header}\n` : '',
    encode: (row) => {
      for (const check of unplaced) check(row);
      const line = writers.map((write) => write?.(row)).join(delimiter);
      if (line !== '') return `${line}\n`;
      throw unstorable('CSV cannot hold a NULL in a table of one column', 'Use the format json.');
    },
  };
}

function ownLayout(columns: readonly Column[], { header }: RyftOptions): CsvLayout {
  const positions = new Map(columns.map((column, index) => [column.name, fixedPosition(column) ?? index]));
  const hasHeader = header ?? columns.some((column) => fixedPosition(column) === undefined);
  return { hasHeader, positions, width: Math.max(...positions.values()) + 1 };
}

/** A file that began with a bracket or a byte order mark would be taken for something else. */
function quoted(text: string, delimiter: string): string {
  const needsQuotes = text.includes(delimiter) || /^$|^[\s<[{]|\s$|["\r\n]/.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

function refuse(): never {
  throw unstorable("the table's CSV files have no such column");
}
