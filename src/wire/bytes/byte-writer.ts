/** Bytes with a view of them, which reads four at a time. */
export interface ViewedBytes {
  readonly bytes: Buffer;
  readonly view: DataView;
}

/** Up to this size a loop beats the fixed cost of a call to `Buffer.copy`. */
const LOOP_LIMIT = 128;

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Writes big-endian fields for many messages into one buffer, which grows only if `capacity` was too low. */
export class ByteWriter {
  private buffer: Buffer;
  private view: DataView;
  private offset = 0;

  constructor(private capacity: number) {
    this.buffer = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.buffer);
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.view.setUint8(at, value);
  }

  int16(value: number): void {
    const at = this.reserve(2);
    this.view.setInt16(at, value);
  }

  int32(value: number): void {
    const at = this.reserve(4);
    this.view.setInt32(at, value);
  }

  /** A number must be a safe integer. */
  int64(value: number | bigint): void {
    const at = this.reserve(8);
    if (typeof value === 'bigint') return this.view.setBigInt64(at, value);
    const high = Math.floor(value / 2 ** 32);
    this.view.setInt32(at, high);
    this.view.setUint32(at + 4, value - high * 2 ** 32);
  }

  float32(value: number): void {
    const at = this.reserve(4);
    this.view.setFloat32(at, value);
  }

  float64(value: number): void {
    const at = this.reserve(8);
    this.view.setFloat64(at, value);
  }

  bytes(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
  }

  copy(source: ViewedBytes, start: number, end: number): void {
    this.copyTo(this.reserve(end - start), source, start, end);
  }

  /** A copy that is led by its length. */
  value(source: ViewedBytes, start: number, end: number): void {
    const at = this.reserve(4 + end - start);
    this.view.setInt32(at, end - start);
    this.copyTo(at + 4, source, start, end);
  }

  /** Starts a value that is led by its length. Pass the result to `endValue`. */
  beginValue(): number {
    return this.reserve(4);
  }

  endValue(mark: number): void {
    this.view.setInt32(mark, this.offset - mark - 4);
  }

  /** Starts a message. Pass the result to `endMessage`. */
  beginMessage(type: number): number {
    this.byte(type);
    return this.reserve(4);
  }

  endMessage(mark: number): void {
    this.view.setInt32(mark, this.offset - mark);
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.offset);
  }

  private copyTo(at: number, source: ViewedBytes, start: number, end: number): void {
    const from = source.view;
    const to = this.view;
    const shift = at - start;
    if (end - start < 4) for (; start < end; start++) to.setUint8(start + shift, from.getUint8(start));
    else if (end - start > LOOP_LIMIT) source.bytes.copy(this.buffer, at, start, end);
    else {
      // The last four bytes may overlap those before them.
      const last = end - 4;
      for (; start < last; start += 4) to.setInt32(start + shift, from.getInt32(start, true), true);
      to.setInt32(last + shift, from.getInt32(last, true), true);
    }
  }

  /** May replace `buffer` and `view`, so it must be called before either is read. */
  private reserve(size: number): number {
    const at = this.offset;
    this.offset = at + size;
    if (this.offset > this.capacity) this.grow(at);
    return at;
  }

  private grow(used: number): void {
    const old = this.buffer;
    this.capacity = Math.max(this.offset, 2 * this.capacity);
    this.buffer = Buffer.allocUnsafe(this.capacity);
    this.view = viewOf(this.buffer);
    old.copy(this.buffer, 0, 0, used);
  }
}
