import { generate } from 'selfsigned';
import type { Copy, Field } from '../../src/session/contract.js';
import { limitsWith } from '../../src/types/limits.js';
import { batchOf, type TextRow } from '../../src/types/row-batch.js';
import { columnOf } from '../../src/types/text-column.js';
import { ByteWriter } from '../../src/wire/bytes/byte-writer.js';
import { copyInRows } from '../../src/wire/copy/copy-in.js';
import { copyOutMessages } from '../../src/wire/copy/copy-out.js';
import { decodeValue, encodeValue } from '../../src/wire/values/codec.js';
import { codecOf } from '../../src/wire/values/codecs.js';
import { TextCursor } from '../../src/wire/values/text-cursor.js';
import type { Random } from '../support/seeded-random.js';

export function field(name: string, typeOid = 25): Field {
  return { name, typeOid, typeModifier: -1, tableOid: 0, columnNumber: 0 };
}

export function encode(typeOid: number, text: string): Buffer {
  const out = new ByteWriter(0);
  encodeValue(codecOf(typeOid), new TextCursor(columnOf([text])), 0, out);
  return out.finish().subarray(4);
}

export function decode(typeOid: number, bytes: Buffer): string {
  return decodeValue(codecOf(typeOid), bytes);
}

/** A COPY of the text columns `a` and `b`, with PostgreSQL's defaults for its format. */
export function copyOf(options: Partial<Copy> = {}): Copy {
  const isCsv = options.format === 'csv';
  return {
    fields: [field('a'), field('b')],
    format: 'text',
    delimiter: isCsv ? ',' : '\t',
    nullText: isCsv ? '' : '\\N',
    header: false,
    quote: '"',
    escape: options.quote ?? '"',
    forceQuote: new Set(),
    forceNotNull: new Set(),
    forceNull: new Set(),
    ...options,
  };
}

export async function readCopy(copy: Copy, chunks: readonly Buffer[]): Promise<TextRow[]> {
  const batches: TextRow[][] = [];
  for await (const batch of copyInRows(copy, streamOf(chunks), limitsWith())) batches.push(batch);
  return batches.flat();
}

/** The body of each CopyData. */
export async function writeCopy(copy: Copy, ...batches: (readonly TextRow[])[]): Promise<Buffer[]> {
  const bodies: Buffer[] = [];
  for await (let messages of copyOutMessages(copy, streamOf(batches.map(batchOf)))) {
    while (messages.length > 0) {
      const end = 1 + messages.readInt32BE(1);
      bodies.push(messages.subarray(5, end));
      messages = messages.subarray(end);
    }
  }
  return bodies;
}

async function* streamOf<Item>(items: readonly Item[]): AsyncIterable<Item> {
  yield* items;
}

/** Cuts bytes into pieces of random sizes. */
export function cut(bytes: Buffer, random: Random, longest = 7): Buffer[] {
  const pieces: Buffer[] = [];
  for (let start = 0; start < bytes.length;) {
    pieces.push(bytes.subarray(start, (start += 1 + random.below(longest))));
  }
  return pieces;
}

/** A copy with a byte or two changed, added or taken away. */
export function damage(bytes: Buffer, random: Random): Buffer {
  const damaged = [...bytes];
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    const byte = random.pick([0, 1, 0x7f, 0x80, 0xff, random.below(256)]);
    const [removed, ...added] = random.pick([[1, byte], [1, byte], [0, byte], [1]]);
    damaged.splice(random.below(damaged.length + 1), removed, ...added);
  }
  return Buffer.from(damaged);
}

/** A self-signed certificate for `localhost`. */
export async function certificate(
  options: Parameters<typeof generate>[1] = { keyType: 'ec', algorithm: 'sha256' },
): Promise<{ cert: Buffer; key: Buffer }> {
  const made = await generate([{ name: 'commonName', value: 'localhost' }], options);
  return { cert: Buffer.from(made.cert), key: Buffer.from(made.private) };
}
