import type { Copy } from '../../session/contract.js';
import { batchOf, type RowBatch } from '../../types/row-batch.js';
import { copyData } from '../messages/backend.js';
import { COPY_DATA, rowEncoder } from '../messages/data-rows.js';
import { HEADER_SIZE, SIGNATURE, TRAILER } from './binary-syntax.js';
import { lineEncoder } from './line-encoder.js';

/** The CopyData messages of a COPY TO, many in each buffer. Clients count on one row to a message. */
export function copyOutMessages(copy: Copy, batches: AsyncIterable<RowBatch>): AsyncIterable<Buffer> {
  return copy.format === 'binary' ? binaryMessages(copy, batches) : lineMessages(copy, batches);
}

async function* lineMessages(copy: Copy, batches: AsyncIterable<RowBatch>): AsyncIterable<Buffer> {
  if (copy.header) {
    const names = copy.fields.map(({ name }) => name);
    yield lineEncoder({ ...copy, forceQuote: new Set() })(batchOf([names]));
  }
  const encode = lineEncoder(copy);
  for await (const batch of batches) yield encode(batch);
}

async function* binaryMessages(copy: Copy, batches: AsyncIterable<RowBatch>): AsyncIterable<Buffer> {
  const encode = rowEncoder(copy.fields, ['binary'], COPY_DATA);
  let isFirst = true;
  for await (const batch of batches) {
    if (batch.rowCount === 0) continue;
    yield isFirst ? withHeader(encode(batch)) : encode(batch);
    isFirst = false;
  }
  const trailer = Buffer.alloc(2);
  trailer.writeInt16BE(TRAILER);
  yield isFirst ? withHeader(copyData(trailer)) : copyData(trailer);
}

/** PostgreSQL puts the header into the first message rather than one of its own, and some readers rely on that. */
function withHeader(messages: Buffer): Buffer {
  const header = Buffer.concat([SIGNATURE], HEADER_SIZE);
  const end = 1 + messages.readInt32BE(1);
  return Buffer.concat([
    copyData(Buffer.concat([header, messages.subarray(5, end)])),
    messages.subarray(end),
  ]);
}
