import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { RecordBatchReader, type RecordBatch, type Schema } from 'apache-arrow';
import type { Limits } from '../../types/limits.js';
import { readEnd, readStart } from '../file-ends.js';
import { badFile, joinedFiles } from '../file-error.js';
import { useCodecs } from './batch-codecs.js';
import { followsAnotherFile } from './joined-files.js';

const MAGIC = 'ARROW1';
/** Comes before each message of a stream. With a length of zero after it, it ends the stream. */
const MESSAGE_MARK = 'ffffffff';

interface Batches {
  readonly schema: Schema;
  readonly isStream: boolean;
  readonly batches: AsyncIterable<RecordBatch>;
}

/** Opens an IPC file or stream, of which one batch at a time is in memory. */
export async function openBatches(path: string, limits: Limits): Promise<Batches> {
  const start = await readStart(path, MAGIC.length);
  const isStream = start.toString('hex').startsWith(MESSAGE_MARK);
  if (!isStream && start.toString() !== MAGIC) {
    throw badFile('it is not an Arrow IPC file or stream', 'The option "format" says how to read it.');
  }
  // Without its end mark, a stream that stops between two batches would pass for a whole one.
  const end = isStream ? Buffer.from(`${MESSAGE_MARK}00000000`, 'hex') : Buffer.from(MAGIC);
  if (!(await readEnd(path, end.length)).equals(end)) throw badFile('the Arrow data is cut short');

  const { size } = await stat(path);
  const endBatch = useCodecs(size, limits);
  const file = isStream ? undefined : await open(path);
  const reader = await (file ? RecordBatchReader.from(file) : RecordBatchReader.from(createReadStream(path)));
  const { schema } = await reader.open({ autoDestroy: !isStream });
  const footer = reader.isFile() && reader.footer;
  if (footer && (await followsAnotherFile(path, size, footer))) throw joinedFiles('Arrow');
  async function* batches(): AsyncGenerator<RecordBatch> {
    for await (const batch of reader) {
      if (reader.schema !== schema) throw severalStreams();
      yield batch;
      endBatch();
    }
    // The reader stops at the first end mark, whatever follows it.
    if (isStream && !(await reader.reset().open()).closed) throw severalStreams();
    await file?.close();
  }
  return { schema, isStream, batches: batches() };
}

function severalStreams(): Error {
  return badFile('it holds several Arrow streams', 'Keep each stream in a file of its own.');
}
