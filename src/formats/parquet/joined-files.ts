import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { quoteText } from '../../duckdb-sql/quote.js';
import { readEnd } from '../file-ends.js';
import type { FormatContext } from '../opened-file.js';

/** A file ends with its footer's length and the four bytes of the magic. */
const TRAILER_SIZE = 8;
/** The end of one file and the start of the next. */
const SEAM = 'PAR1PAR1';
/** Up to this size, searching all of a file is quicker than asking DuckDB where to search. */
const SMALL_SIZE = 1 << 20;

/** Whether another file comes before the one that the footer is of, whose offsets then point into that other file. */
export async function followsAnotherFile(path: string, context: FormatContext): Promise<boolean> {
  const { size } = await stat(path);
  if (size <= SMALL_SIZE && !(await hasSeam(path, size, context.signal))) return false;
  const [[chunksEnd] = []] = await context.query(`
    SELECT max(least(data_page_offset, nullif(dictionary_page_offset, 0)) + total_compressed_size)
    FROM parquet_metadata(${quoteText(path)})`);
  const footerStart = size - TRAILER_SIZE - (await readEnd(path, TRAILER_SIZE)).readUInt32LE();
  // Between the chunks and the footer lie only indexes, and as many bytes more as the other file has.
  return hasSeam(path, footerStart - Number(chunksEnd ?? 0), context.signal);
}

/** Whether a file ends within the first `size` bytes, and another begins. */
async function hasSeam(path: string, size: number, signal: AbortSignal): Promise<boolean> {
  if (size <= 0) return false;
  let last = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { end: size + SEAM.length, highWaterMark: SMALL_SIZE })) {
    signal.throwIfAborted();
    const bytes = Buffer.concat([last, chunk as Buffer]);
    for (let at = bytes.indexOf(SEAM, 5); at >= 0; at = bytes.indexOf(SEAM, at + 1)) {
      // Before it come a footer's last byte, which is zero, and that footer's length. A value may hold the letters too.
      const footerSize = bytes.readUInt32LE(at - 4);
      if (bytes[at - 5] === 0 && footerSize > 0 && footerSize < size) return true;
    }
    last = bytes.subarray(-2 * SEAM.length);
  }
  return false;
}
