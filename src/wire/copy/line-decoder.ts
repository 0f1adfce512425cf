import type { Copy } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';
import { badCopyData, type CopyDecoder } from './copy-decoder.js';
import { csvFields } from './csv-fields.js';
import { LineSplitter } from './line-splitter.js';
import { textFields } from './text-fields.js';
import { END_MARKER } from './text-syntax.js';

/** Reads text or CSV format. */
export class LineDecoder implements CopyDecoder {
  private readonly lines: LineSplitter;
  private awaitsHeader: boolean;
  private isAfterMarker = false;

  constructor(private readonly copy: Copy) {
    this.lines = new LineSplitter(copy);
    this.awaitsHeader = copy.header !== false;
  }

  get lineNumber(): number {
    return this.lines.lineNumber;
  }

  push(chunk: Buffer): TextRow[] {
    return this.rowsOf(this.lines.push(chunk));
  }

  end(): TextRow[] {
    const rows = this.rowsOf(this.lines.end());
    if (this.awaitsHeader) this.readLine('', rows);
    return rows;
  }

  /**
   * In text format the marker ends the data wherever it is. In CSV it does so only as the last line, which is where
   * older versions of psql put it. Elsewhere it is a value, as in PostgreSQL 18, so that no row after it is lost.
   */
  private rowsOf(lines: Iterable<string>): TextRow[] {
    const rows: TextRow[] = [];
    const isText = this.copy.format === 'text';
    if (isText && this.isAfterMarker) return rows;
    for (const line of lines) {
      if (this.isAfterMarker) this.readLine(END_MARKER, rows);
      this.isAfterMarker = line === END_MARKER;
      if (!this.isAfterMarker) this.readLine(line, rows);
      else if (isText) break;
    }
    return rows;
  }

  private readLine(line: string, rows: TextRow[]): void {
    if (!this.awaitsHeader) rows.push(this.rowOf(this.split(line)));
    else if (this.copy.header === 'match') this.matchHeader(this.split(line));
    this.awaitsHeader = false;
  }

  private split(line: string): TextRow {
    if (line === '' && this.copy.fields.length === 0) return [];
    return this.copy.format === 'csv' ? csvFields(line, this.copy) : textFields(line, this.copy);
  }

  private rowOf(values: TextRow): TextRow {
    const { fields, nullText, forceNull, forceNotNull } = this.copy;
    const missing = fields[values.length];
    if (missing) throw badCopyData(`missing data for column "${missing.name}"`);
    if (values.length > fields.length) throw badCopyData('extra data after last expected column');
    if (forceNull.size + forceNotNull.size === 0) return values;
    return values.map((value, index) => {
      if (value === null) return forceNotNull.has(index) ? nullText : null;
      return value === nullText && forceNull.has(index) ? null : value;
    });
  }

  private matchHeader(names: TextRow): void {
    const { fields, nullText } = this.copy;
    if (names.length !== fields.length) {
      throw badCopyData(
        `wrong number of fields in header line: got ${names.length}, expected ${fields.length}`,
      );
    }
    fields.forEach(({ name }, index) => {
      if (names[index] === name) return;
      const found = names[index] === null ? `null value ("${nullText}")` : `"${names[index]}"`;
      throw badCopyData(
        `column name mismatch in header line field ${index + 1}: got ${found}, expected "${name}"`,
      );
    });
  }
}
