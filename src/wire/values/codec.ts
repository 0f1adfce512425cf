import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { RawCursor } from '../../types/raw/raw-column.js';
import { ByteReader } from '../bytes/byte-reader.js';
import type { ByteWriter } from '../bytes/byte-writer.js';
import type { TextCursor } from './text-cursor.js';

/** Converts between the text form and the binary form of one type. */
export interface Codec {
  /** `pg_type.typlen`, unless that is -1. */
  readonly size?: number;
  /** Rejects text that PostgreSQL would not have written. */
  encode(text: TextCursor, out: ByteWriter): void;
  /** For a type whose values the engine hands over as it holds them. */
  encodeRaw?(value: RawCursor, out: ByteWriter): void;
  /** The bytes come from a client, and may be anything. */
  decode(input: ByteReader): string;
}

/** Writes the cursor's value for a row, led by its length. */
export function encodeValue(codec: Codec, text: TextCursor, row: number, out: ByteWriter): void {
  if (!text.moveTo(row)) return out.int32(-1);
  const mark = out.beginValue();
  codec.encode(text, out);
  out.endValue(mark);
}

export function decodeValue(codec: Codec, bytes: Buffer): string {
  const input = new ByteReader(bytes);
  const text = codec.decode(input);
  if (input.remaining > 0) throw invalidBinary('incorrect binary data format');
  return text;
}

export function invalidBinary(message: string): SluiceError {
  return new SluiceError(SqlState.invalidBinaryRepresentation, message);
}
