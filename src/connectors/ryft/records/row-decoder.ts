import { isUtf8 } from 'node:buffer';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column, Table } from '../../api/column.js';
import type { Hit } from '../client/search-stream.js';
import type { RyftOptions } from '../ryft-options.js';
import { csvLayout, type CsvLayout } from './csv-layout.js';
import { cellsOfWidth, parseCsvRecord } from './csv-records.js';
import { malformed, type Fields, type FieldValue, type RecordFormat } from './field-value.js';
import { FieldFinder } from './find-field.js';
import { dataColumns, metadataReader } from './metadata.js';
import { parseJsonRecord } from './parse-json-record.js';
import { parseXmlRecord } from './parse-xml-record.js';
import { valueReader } from './value-reader.js';

/** Gives a column's field in one record. */
type Lookup = (finder: FieldFinder) => FieldValue | undefined;

/** Turns hits into rows. For CSV, the first hit of each file must be its first line. */
export class RowDecoder {
  readonly finders: FieldFinder[] = [];
  private readonly layouts = new Map<string, CsvLayout>();
  private readonly cells: readonly ((hit: Hit, lookup: Lookup) => string | null)[];

  constructor(
    private readonly table: Table<RyftOptions>,
    columns: readonly Column[],
    private readonly format: RecordFormat,
  ) {
    this.cells = columns.map((column) => {
      const metadata = metadataReader(column);
      return metadata ? (hit) => metadata(hit, format) : this.fieldReader(column);
    });
  }

  /** Undefined for a header or a blank line. */
  decode(hit: Hit): TextRow | undefined {
    return located(hit, () => {
      const lookup = this.format === 'csv' ? this.csvLookup(hit) : lookupIn(parseRecord(hit, this.format));
      return lookup && this.cells.map((read) => read(hit, lookup));
    });
  }

  private fieldReader(column: Column): (hit: Hit, lookup: Lookup) => string | null {
    const finder = new FieldFinder(column, this.format);
    const read = valueReader(column.type, this.format, this.table.options);
    this.finders.push(finder);
    return (_, lookup) => {
      try {
        return read(lookup(finder));
      } catch (error) {
        throw SluiceError.from(error).within(`column "${column.name}"`);
      }
    };
  }

  private csvLookup(hit: Hit): Lookup | undefined {
    const { delimiter, header } = this.table.options;
    const cells = parseCsvRecord(textOf(hit), delimiter);
    const known = this.layouts.get(hit.file);
    const layout = known ?? csvLayout(cells, dataColumns(this.table.columns), header);
    if (!known) this.layouts.set(hit.file, layout);
    if (!known && layout.hasHeader) return undefined;
    if (!cellsOfWidth(cells, layout.width)) return undefined;
    return ({ column }) => {
      const position = layout.positions.get(column.name);
      if (position !== undefined && position >= cells.length)
        throw malformed('csv', 'it has too few cells; check the option "delimiter"');
      return position === undefined ? null : cells[position];
    };
  }
}

export function parseRecord(hit: Hit, format: 'xml' | 'json'): Fields {
  return format === 'xml' ? parseXmlRecord(textOf(hit)) : parseJsonRecord(textOf(hit));
}

/** A failure of `read` is told with the place of the record. */
export function located<Result>(hit: Hit, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw SluiceError.from(error).within(originOf(hit));
  }
}

export function originOf({ file, offset }: Hit): string {
  return `file "${file}", offset ${offset}`;
}

function lookupIn(record: Fields): Lookup {
  return (finder) => finder.find(record);
}

function textOf({ data }: Hit): string {
  if (isUtf8(data)) return data.toString();
  throw new SluiceError(SqlState.characterNotInRepertoire, 'the record is not valid UTF-8');
}
