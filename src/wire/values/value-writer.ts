import { RawCursor, type RawColumn } from '../../types/raw/raw-column.js';
import { asText, isRaw, type BatchColumn } from '../../types/row-batch.js';
import { textSize, type TextColumn } from '../../types/text-column.js';
import type { ByteWriter } from '../bytes/byte-writer.js';
import { encodeValue, type Codec } from './codec.js';
import { verbatim } from './strings.js';
import { TextCursor } from './text-cursor.js';

/** A numeric of 8 bytes has a header and at most 6 groups of digits. */
const LONGEST_RAW_VALUE = 20;

/** Writes the values of one column, each led by its length. */
interface ValueWriter {
  /** About how many bytes all values take, without their lengths. Exact for text. */
  readonly size: number;
  write(row: number, out: ByteWriter): void;
}

/** Writes text unless there is a codec. */
export function valueWriter(column: BatchColumn, codec: Codec | undefined): ValueWriter {
  if (!codec || codec === verbatim) return new TextWriter(asText(column));
  if (isRaw(column) && codec.encodeRaw) return new RawWriter(column, codec);
  return new ParsingWriter(asText(column), codec);
}

class TextWriter implements ValueWriter {
  readonly size: number;
  private readonly text: TextCursor;

  constructor(column: TextColumn) {
    this.size = textSize(column);
    this.text = new TextCursor(column);
  }

  write(row: number, out: ByteWriter): void {
    const { text } = this;
    if (text.moveTo(row)) out.value(text, text.start, text.end);
    else out.int32(-1);
  }
}

class ParsingWriter implements ValueWriter {
  readonly size: number;
  private readonly text: TextCursor;

  constructor(
    column: TextColumn,
    private readonly codec: Codec,
  ) {
    this.size = Math.max(textSize(column), column.lengths.length * (codec.size ?? 0));
    this.text = new TextCursor(column);
  }

  write(row: number, out: ByteWriter): void {
    encodeValue(this.codec, this.text, row, out);
  }
}

class RawWriter implements ValueWriter {
  readonly size: number;
  private readonly value: RawCursor;

  constructor(
    column: RawColumn,
    private readonly codec: Codec,
  ) {
    this.size = column.nulls.length * (codec.size ?? LONGEST_RAW_VALUE);
    this.value = new RawCursor(column);
  }

  write(row: number, out: ByteWriter): void {
    if (!this.value.moveTo(row)) return out.int32(-1);
    const mark = out.beginValue();
    this.codec.encodeRaw?.(this.value, out);
    out.endValue(mark);
  }
}
