import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import {
  compressionRegistry,
  CompressionType,
  RecordBatchReader,
  type RecordBatch,
  type Schema,
} from 'apache-arrow';
import { decompress } from 'fzstd';
import { decompressFrameSync } from 'lz4-napi';
import { badFile } from '../file-error.js';
import { readEnd, readStart } from '../scratch-file.js';

const MAGIC = 'ARROW1';
/** Comes before each message of a stream. With a length of zero after it, it ends the stream. */
const MESSAGE_MARK = 'ffffffff';

// A copy is aligned, as the arrays of 64-bit numbers over it must be.
compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: (bytes) => new Uint8Array(decompressFrameSync(Buffer.from(bytes))),
});
compressionRegistry.set(CompressionType.ZSTD, { decode: (bytes) => new Uint8Array(decompress(bytes)) });

export interface Batches {
  readonly schema: Schema;
  readonly isStream: boolean;
  readonly batches: AsyncIterable<RecordBatch>;
}

/** Opens an IPC file or stream, of which one batch at a time is in memory. */
export async function openBatches(path: string): Promise<Batches> {
  const start = await readStart(path, MAGIC.length);
  const isStream = start.toString('hex').startsWith(MESSAGE_MARK);
  if (!isStream && start.toString() !== MAGIC) {
    throw badFile('it is not an Arrow IPC file or stream', 'The option "format" says how to read it.');
  }
  // Without its end mark, a stream that stops between two batches would pass for a whole one.
  const end = isStream ? Buffer.from(`${MESSAGE_MARK}00000000`, 'hex') : Buffer.from(MAGIC);
  if (!(await readEnd(path, end.length)).equals(end)) throw badFile('the Arrow data is cut short');

  const file = isStream ? undefined : await open(path);
  const reader = await (file ? RecordBatchReader.from(file) : RecordBatchReader.from(createReadStream(path)));
  await reader.open();
  async function* batches(): AsyncGenerator<RecordBatch> {
    yield* reader;
    await file?.close();
  }
  return { schema: reader.schema, isStream, batches: batches() };
}
