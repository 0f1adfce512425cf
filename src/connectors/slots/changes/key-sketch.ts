import { createHash } from 'node:crypto';

/** A key lies in one cell of each group. */
const GROUPS = 4;
const CELLS_PER_GROUP = 128;
/** The number of a cell's keys, their XOR, and the XOR of their checksums. */
const WORDS_PER_CELL = 3;
const BYTES = GROUPS * CELLS_PER_GROUP * WORDS_PER_CELL * 8;

interface Difference {
  readonly added: ReadonlySet<string>;
  readonly removed: ReadonlySet<string>;
}

/** 64 bits that stand for a name. */
export function keyOf(name: string): string {
  return createHash('sha256').update(name).digest().toString('base64url', 0, 8);
}

/**
 * Any number of keys in 12 kB: an invertible Bloom lookup table. It cannot list them, but tells exactly how another set
 * differs, as long as that is by no more than about 300 keys.
 */
export class KeySketch {
  private constructor(private readonly cells: Buffer) {}

  static of(keys: Iterable<string>): KeySketch {
    const sketch = new KeySketch(Buffer.alloc(BYTES));
    for (const key of keys) sketch.change(key, 1n);
    return sketch;
  }

  static parse(text: string): KeySketch {
    return new KeySketch(Buffer.from(text, 'base64'));
  }

  toString(): string {
    return this.cells.toString('base64');
  }

  /** What `keys` has more and less than the sketch. Nothing if they differ too much to tell. */
  differenceOf(keys: Iterable<string>): Difference | undefined {
    const rest = new KeySketch(Buffer.from(this.cells));
    for (const key of keys) rest.change(key, -1n);
    const difference = { added: new Set<string>(), removed: new Set<string>() };
    for (let lone; (lone = rest.loneKey()); rest.change(lone.key, -lone.count))
      difference[lone.count > 0n ? 'removed' : 'added'].add(lone.key);
    return rest.cells.every((byte) => byte === 0) ? difference : undefined;
  }

  /** A key that has a cell to itself. Taking it out of its other cells may leave another alone. */
  private loneKey(): { key: string; count: bigint } | undefined {
    for (let at = 0; at < BYTES; at += WORDS_PER_CELL * 8) {
      const count = this.cells.readBigInt64BE(at);
      if (count !== 1n && count !== -1n) continue;
      const key = this.cells.toString('base64url', at + 8, at + 16);
      if (digestOf(key).readBigInt64BE() === this.cells.readBigInt64BE(at + 16)) return { key, count };
    }
    return undefined;
  }

  private change(key: string, count: bigint): void {
    const { cells } = this;
    const digest = digestOf(key);
    const [bits, checksum] = [Buffer.from(key, 'base64url').readBigInt64BE(), digest.readBigInt64BE()];
    for (let group = 0; group < GROUPS; group++) {
      const cell = group * CELLS_PER_GROUP + (digest.readUInt8(8 + group) % CELLS_PER_GROUP);
      const at = cell * WORDS_PER_CELL * 8;
      cells.writeBigInt64BE(cells.readBigInt64BE(at) + count, at);
      cells.writeBigInt64BE(cells.readBigInt64BE(at + 8) ^ bits, at + 8);
      cells.writeBigInt64BE(cells.readBigInt64BE(at + 16) ^ checksum, at + 16);
    }
  }
}

function digestOf(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}
