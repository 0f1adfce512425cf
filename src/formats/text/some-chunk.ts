import { remember } from '../remember.js';
import { LF, lineChunks, USUAL_SIZE, type Reading } from './line-chunks.js';

/** A string of this size is still cheap to collect. */
const TESTED_SIZE = 1 << 16;

/** Whether any piece of the file passes the test. The same `question` must always mean the same test. */
export function someChunk(
  path: string,
  reading: Reading,
  question: string,
  test: (bytes: Buffer) => boolean,
): Promise<boolean> {
  return remember(
    path,
    `${question} ${reading.limits?.recordSize} ${reading.cut !== undefined}`,
    async () => {
      let buffer = Buffer.alloc(0);
      const reuse = (size: number): Buffer =>
        buffer.length < size ? (buffer = Buffer.allocUnsafe(size)) : buffer.subarray(0, size);
      for await (const bytes of lineChunks(path, reading, reuse)) {
        for (let start = 0, end; start < bytes.length; start = end) {
          end = bytes.indexOf(LF, start + TESTED_SIZE) + 1 || bytes.length;
          if (test(bytes.subarray(start, end))) return true;
        }
      }
      return false;
    },
    USUAL_SIZE / 2,
  );
}
