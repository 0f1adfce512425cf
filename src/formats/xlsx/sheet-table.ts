import { beginsWithHeader, findFirstRow, nameCounter, usualWidth, type CellRow } from '../csv/find-header.js';
import { assertTotalIsSkipped, LEAST_SUMMED_ROWS, looksLikeTotal } from '../csv/total-row.js';
import type { FormatOptions } from '../format-options.js';
import type { Field, FileColumn } from '../opened-file.js';
import type { RowSpool } from '../thread/row-spool.js';
import { numberStyles } from '../values/number-style.js';
import type { Area } from './cell-address.js';
import type { SheetRow } from './sheet-visitor.js';

const SAMPLE_ROWS = 200;

export interface SheetShape {
  readonly fields: readonly Field[];
  readonly hasHeader: boolean;
  /** The texts of the first rows. */
  readonly head: string;
}

/** Finds the header and the columns in the first rows of a sheet, and spools the rows beneath. */
export class SheetTable {
  private readonly sample: SheetRow[] = [];
  private readonly fields: Field[] = [];
  /** From a column of the sheet to its field. */
  private readonly indexes = new Map<number, number>();
  private shape: SheetShape | undefined;
  private lastRow = 0;
  private filledRows = 0;
  /** A row that looks like a total waits here, since it is one only if no other follows. */
  private total: SheetRow | undefined;

  constructor(
    private readonly spool: RowSpool,
    private readonly area: Area | undefined,
    private readonly options: FormatOptions,
    private readonly columns: readonly FileColumn[],
  ) {}

  add(row: SheetRow): void {
    if (row.cells.length === 0 && this.options.skip_blank_rows !== false) return;
    if (this.shape) this.take(row);
    else if (this.sample.push(row) >= SAMPLE_ROWS && row.cells.length > 0) this.begin();
  }

  finish(): SheetShape {
    if (!this.shape) this.begin();
    if (this.total) assertTotalIsSkipped(this.options, `row ${this.total.number}`);
    return this.shape ?? { fields: [], hasHeader: true, head: '' };
  }

  private begin(): void {
    const { area, options, columns } = this;
    const filled = this.sample.filter(({ cells }) => cells.length > 0);
    const isBare = options.header === false;
    if ((isBare ? this.sample : filled).length === 0) return;
    const rows = filled.slice(area || isBare ? 0 : this.countTitles(filled));
    const left = area?.left ?? (isBare ? 1 : leftOf(rows));
    const texts = sampleRows(rows, left);
    const width = Math.max(isBare ? columns.length : 0, ...texts.map(({ cells }) => cells.length));
    const hasHeader = options.header ?? beginsWithHeader(texts, columns);
    const body = rows.slice(hasHeader ? 1 : 0);
    const cells = body.flatMap((row) => row.cells).filter(({ kind }) => kind === 'text');

    for (let column = left; column <= (area?.right ?? left + width - 1); column++) {
      const values = cells.filter((cell) => cell.column === column).map(({ text }) => text ?? '');
      const [numbers] = numberStyles([values], options.decimal_separator, '.');
      this.addField(column, { name: (hasHeader && texts[0]?.cells[column - left]?.trim()) || '', numbers });
    }
    this.shape = { fields: this.fields, hasHeader, head: cells.map(({ text }) => text).join('\n') };
    this.lastRow = isBare ? (area?.top ?? 1) - 1 : (rows[0]?.number ?? 1) - (hasHeader ? 0 : 1);
    for (const row of this.sample.filter(({ number }) => number > this.lastRow)) this.take(row);
  }

  private countTitles(rows: readonly SheetRow[]): number {
    const texts = sampleRows(rows, leftOf(rows));
    const width = usualWidth(texts);
    const padded = texts.map((row) => ({
      ...row,
      cells: Array.from({ length: Math.max(width, row.cells.length) }, (_, at) => row.cells[at] ?? ''),
    }));
    // A header may be wider than the rows beneath it, whose last cells are often blank.
    const cut = padded.map((row) => ({ ...row, cells: row.cells.slice(0, width) }));
    return findFirstRow(this.columns.length > 0 ? padded : cut, nameCounter(this.columns));
  }

  private addField(column: number, field: Field): number {
    this.indexes.set(column, this.fields.length);
    return this.fields.push(field) - 1;
  }

  private take(row: SheetRow): void {
    if (row.cells.length > 0) {
      if (this.total) this.spoolRow(this.total);
      const mayBeTotal = this.options.total_row !== 'keep' && ++this.filledRows > LEAST_SUMMED_ROWS;
      this.total = mayBeTotal && looksLikeTotal(row.cells.map(({ text }) => text ?? '')) ? row : undefined;
    }
    if (!this.total) this.spoolRow(row);
  }

  private spoolRow({ number, cells }: SheetRow): void {
    while (this.options.skip_blank_rows === false && ++this.lastRow < number)
      this.spool.add(this.lastRow, []);
    const row: (string | null)[] = [];
    for (const { column, kind, text } of cells) {
      const index = this.indexes.get(column) ?? this.addField(column, { name: '' });
      // A field has one decimal mark, so numbers take that of the texts among them.
      const isLocal = kind === 'number' && this.fields[index]?.numbers?.decimal === ',';
      row[index] = isLocal && text ? text.replace('.', ',') : text;
    }
    this.spool.add(number, row);
  }
}

function leftOf(rows: readonly SheetRow[]): number {
  return Math.min(...rows.map(({ cells }) => cells[0]?.column ?? 1));
}

function sampleRows(rows: readonly SheetRow[], left: number): CellRow[] {
  return rows.map(({ number, cells }, at) => {
    const texts: (string | null)[] = [];
    for (const { column, text } of cells) texts[column - left] = text;
    return {
      cells: Array.from(texts, (text) => text ?? ''),
      beforeBlank: (rows[at + 1]?.number ?? 0) > number + 1,
    };
  });
}
