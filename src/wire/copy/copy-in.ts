import { SluiceError } from '../../errors/sluice-error.js';
import type { Copy } from '../../session/contract.js';
import { overLimit, type Limits } from '../../types/limits.js';
import type { TextRow } from '../../types/row-batch.js';
import { BinaryDecoder } from './binary-decoder.js';
import type { CopyDecoder } from './copy-decoder.js';
import { LineDecoder } from './line-decoder.js';

/** Clients send anything from one row to a whole file in a message. A batch comes of about this much data. */
const BATCH_BYTES = 256 * 1024;

/** The rows in the data of a COPY FROM, in batches. */
export async function* copyInRows(
  copy: Copy,
  chunks: AsyncIterable<Buffer>,
  limits: Limits,
): AsyncIterable<TextRow[]> {
  const decoder = copy.format === 'binary' ? new BinaryDecoder(copy) : new LineDecoder(copy);
  let batch: TextRow[] = [];
  let batchBytes = 0;
  let bytesWithoutRow = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += BATCH_BYTES) {
      const piece = chunk.subarray(start, start + BATCH_BYTES);
      const rows = located(decoder, () => decoder.push(piece));
      bytesWithoutRow = rows.length > 0 ? 0 : bytesWithoutRow + piece.length;
      if (bytesWithoutRow > limits.messageSize)
        throw overLimit('the row is too long', 'messageSize', limits).within(
          `COPY line ${decoder.lineNumber}`,
        );
      for (const row of rows) batch.push(row);
      batchBytes += piece.length;
      if (batchBytes < BATCH_BYTES || batch.length === 0) continue;
      yield batch;
      batch = [];
      batchBytes = 0;
    }
  }
  batch.push(...located(decoder, () => decoder.end()));
  if (batch.length > 0) yield batch;
}

function located(decoder: CopyDecoder, decode: () => TextRow[]): TextRow[] {
  try {
    return decode();
  } catch (thrown) {
    throw SluiceError.from(thrown).within(`COPY line ${decoder.lineNumber}`);
  }
}
