const ZERO = '0'.charCodeAt(0);
const BILLION = 1_000_000_000;

/** The two digits of each number below 100. */
const PAIRS = Uint16Array.from(
  { length: 100 },
  (_, n) => ((ZERO + Math.floor(n / 10)) << 8) | (ZERO + (n % 10)),
);

/** ASCII that is written from the end to the start, as the digits of a number come out. */
export class BackwardText {
  readonly bytes: Buffer;
  /** Of what has been written. */
  start: number;
  private readonly view: DataView;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, capacity);
    this.start = capacity;
  }

  byte(code: number): void {
    this.view.setUint8(--this.start, code);
  }

  ascii(text: string): void {
    for (let index = text.length - 1; index >= 0; index--) this.byte(text.charCodeAt(index));
  }

  twoDigits(count: number): void {
    this.view.setUint16((this.start -= 2), PAIRS[count] ?? 0);
  }

  /** A count from 0 to 2^52, with zeros before it up to `width` digits. */
  digits(count: number, width: number): void {
    if (count < BILLION) return this.fewDigits(count | 0, width);
    const billions = Math.floor(count / BILLION);
    this.fewDigits((count - billions * BILLION) | 0, 9);
    this.fewDigits(billions | 0, width - 9);
  }

  /** The same for a count below 2^31. */
  fewDigits(count: number, width: number): void {
    const { view } = this;
    let at = this.start;
    const first = at - width;
    for (let rest; count >= 100; count = rest) {
      rest = (count / 100) | 0;
      view.setUint16((at -= 2), PAIRS[count - rest * 100] ?? 0);
    }
    if (count >= 10) view.setUint16((at -= 2), PAIRS[count] ?? 0);
    else view.setUint8(--at, ZERO + count);
    while (at > first) view.setUint8(--at, ZERO);
    this.start = at;
  }
}
