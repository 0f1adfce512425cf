import { protocolViolation } from '../protocol-violation.js';
import { decodeText } from './decode-text.js';

/** Reads big-endian fields. Unlike pg-protocol's reader it distrusts its input: a read past the end is an error. */
export class ByteReader {
  private offset = 0;

  constructor(private readonly buffer: Buffer) {}

  get remaining(): number {
    return this.buffer.length - this.offset;
  }

  byte(): number {
    return this.buffer.readUInt8(this.advance(1));
  }

  int16(): number {
    return this.buffer.readInt16BE(this.advance(2));
  }

  uint16(): number {
    return this.buffer.readUInt16BE(this.advance(2));
  }

  int32(): number {
    return this.buffer.readInt32BE(this.advance(4));
  }

  uint32(): number {
    return this.buffer.readUInt32BE(this.advance(4));
  }

  int64(): bigint {
    return this.buffer.readBigInt64BE(this.advance(8));
  }

  bytes(size: number = this.remaining): Buffer {
    return this.buffer.subarray(this.advance(size), this.offset);
  }

  /** Bytes that follow their length, which is -1 for NULL. */
  value(): Buffer | null {
    const size = this.int32();
    return size === -1 ? null : this.bytes(size);
  }

  /** All that is left, as text. */
  text(): string {
    return decodeText(this.buffer, this.advance(this.remaining));
  }

  cstring(): string {
    const end = this.buffer.indexOf(0, this.offset);
    if (end < 0) throw protocolViolation('invalid string in message');
    return decodeText(this.buffer, this.advance(end + 1 - this.offset), end);
  }

  /** Items that follow their 16-bit count. */
  list<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.uint16(); count > 0; count--) items.push(readItem());
    return items;
  }

  expectEnd(): void {
    if (this.remaining > 0) throw protocolViolation('invalid message format');
  }

  private advance(size: number): number {
    if (size < 0 || size > this.remaining) throw protocolViolation('insufficient data left in message');
    this.offset += size;
    return this.offset - size;
  }
}
