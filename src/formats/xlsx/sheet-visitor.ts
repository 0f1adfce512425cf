import { SqlState } from '../../errors/sql-state.js';
import { PlacedError } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { unescapeCodes } from '../xml/escapes.js';
import { columnLetters, columnNumber, MOST_COLUMNS, MOST_ROWS } from './cell-address.js';
import type { Selection } from './find-selection.js';
import type { Workbook } from './read-workbook.js';
import { RichText } from './rich-text.js';
import { textOfSerial } from './serial-dates.js';
import type { Attributes, PartVisitor } from './workbook-archive.js';

export interface Cell {
  readonly column: number;
  /** Null where something stands for no value, as an error does. */
  readonly text: string | null;
  readonly kind: 'number' | 'text' | 'other';
}

export interface SheetRow {
  readonly number: number;
  /** Without those that are blank. */
  readonly cells: readonly Cell[];
}

/** Excel computes with doubles but shows 15 digits, so that 1.1 * 3 is 3.3 to whoever reads the sheet. */
const SHOWN_DIGITS = 15;

/** Turns the XML of a sheet into the rows of a selection. */
export class SheetVisitor implements PartVisitor {
  private row = 0;
  private column = 0;
  private cells: Cell[] = [];
  private attributes: Attributes = {};
  private value = '';
  private isFormula = false;
  private readonly inline = new RichText();

  constructor(
    private readonly workbook: Workbook,
    private readonly selection: Selection,
    private readonly options: FormatOptions,
    private readonly take: (row: SheetRow) => void,
  ) {}

  open(element: string, attributes: Attributes): void {
    if (element === 'c') {
      this.column = attributes.r ? columnNumber(attributes.r) : this.column + 1;
      [this.attributes, this.value, this.isFormula] = [attributes, '', false];
    } else if (element === 'row') {
      [this.row, this.column, this.cells] = [Number(attributes.r ?? this.row + 1), 0, []];
      if (!(this.row <= MOST_ROWS)) throw new Error(`a row has the number ${attributes.r}`);
    } else this.inline.open(element);
  }

  close(element: string, text: string): void {
    if (element === 'v') this.value = text;
    else if (element === 'f') this.isFormula = true;
    else if (element === 'is') this.value = this.inline.take();
    else if (element === 'c') this.closeCell();
    else if (element !== 'row') this.inline.close(element, text);
    else if (this.isInRows()) this.take({ number: this.row, cells: this.cells });
  }

  private isInRows(): boolean {
    const { area } = this.selection;
    return !area || (this.row >= area.top && this.row <= area.bottom);
  }

  private closeCell(): void {
    const { column } = this;
    const { left = 1, right = MOST_COLUMNS } = this.selection.area ?? {};
    const cell = column >= left && column <= right && this.isInRows() ? this.read() : undefined;
    if (!cell) return;
    const [kind, text] = cell;
    this.cells.push({
      column,
      kind,
      text: kind === 'text' && text === this.options.null_value ? null : text,
    });
  }

  private read(): [Cell['kind'], Cell['text']] | undefined {
    const { value } = this;
    const type = this.attributes.t;
    if (type === 'inlineStr') return ['text', value];
    // A formula gives an empty text to look blank.
    if (type === 'str') return value === '' ? undefined : ['text', unescapeCodes(value)];
    if (value === '') {
      if (!this.isFormula) return undefined;
      throw this.fault(
        'its formula has never been computed',
        'Open the workbook in a spreadsheet and save it.',
      );
    }
    if (type === 'e') return ['other', this.options.error_cells === 'text' ? value : null];
    if (type === 'b') return ['other', String(value === '1' || value === 'true')];
    if (type === 'd') return ['other', value];
    if (type !== 's') return this.readNumber();
    const shared = this.workbook.strings[Number(value)];
    if (shared === undefined) throw this.fault('its text is missing from the workbook');
    return ['text', shared];
  }

  private readNumber(): [Cell['kind'], string] {
    const number = Number(this.value);
    if (!Number.isFinite(number)) return ['other', this.value];
    const timeKind = this.workbook.timeKinds[Number(this.attributes.s ?? 0)];
    const time = timeKind && textOfSerial(number, timeKind, this.workbook.is1904);
    if (time) return ['other', time];
    // Programs other than Excel write whole numbers that no double holds.
    if (/^-?[1-9]\d*$/.test(this.value)) return ['number', this.value];
    return ['number', String(this.isFormula ? Number(number.toPrecision(SHOWN_DIGITS)) : number)];
  }

  private fault(message: string, hint?: string): PlacedError {
    const place = `sheet "${this.selection.sheet.name}", cell ${columnLetters(this.column)}${this.row}`;
    return new PlacedError(SqlState.badCopyFileFormat, `${place}: ${message}`, { hint });
  }
}
