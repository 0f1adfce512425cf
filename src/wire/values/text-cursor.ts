import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { TextColumn } from '../../types/text-column.js';
import { viewOf, type ViewedBytes } from '../bytes/byte-writer.js';

const ZERO = '0'.charCodeAt(0);

/** Scans the values of a column where they lie, one after another, so that encoders need make no strings. */
export class TextCursor implements ViewedBytes {
  readonly bytes: Buffer;
  readonly view: DataView;
  start = 0;
  end = 0;
  position = 0;

  constructor(private readonly column: TextColumn) {
    this.bytes = column.bytes;
    this.view = viewOf(column.bytes);
  }

  /** Moves to the start of a row's value. False if that is NULL. */
  moveTo(row: number): boolean {
    const length = this.column.lengths[row] ?? -1;
    this.position = this.start = this.column.starts[row] ?? 0;
    this.end = this.start + length;
    return length >= 0;
  }

  get atEnd(): boolean {
    return this.position >= this.end;
  }

  /** Passes over `ascii` if it comes next. */
  accept(ascii: string): boolean {
    if (this.position + ascii.length > this.end) return false;
    for (let index = 0; index < ascii.length; index++) {
      if (this.view.getUint8(this.position + index) !== ascii.charCodeAt(index)) return false;
    }
    this.position += ascii.length;
    return true;
  }

  expect(ascii: string): void {
    if (!this.accept(ascii)) throw this.malformed();
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.malformed();
  }

  /** Reads the digits that come next, if any, as the continuation of `value`. */
  moreDigits(value: number): number {
    let { position } = this;
    for (; position < this.end; position++) {
      const digit = this.view.getUint8(position) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    this.position = position;
    return value;
  }

  digits(): number {
    const from = this.position;
    const value = this.moreDigits(0);
    if (this.position === from) throw this.malformed();
    return value;
  }

  /** The whole value. */
  toString(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }

  /** The groups of a pattern that the whole value must match. */
  groups(pattern: RegExp): (string | undefined)[] {
    const match = pattern.exec(this.toString());
    if (!match) throw this.malformed();
    return match.slice(1);
  }

  malformed(): SluiceError {
    return new SluiceError(
      SqlState.internalError,
      `the value "${this.toString()}" is not of its column's type`,
    );
  }
}
