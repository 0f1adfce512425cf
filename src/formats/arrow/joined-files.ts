import type { RecordBatchFileReader } from 'apache-arrow';
import { readEnd, readStart } from '../file-ends.js';

/** A file ends with its footer's length and the six bytes of the magic. */
const TRAILER_SIZE = 10;
/** The end of one file and the start of the next. */
const SEAM = 'ARROW1ARROW1';
/** The most that an end mark and padding take, which is less than the smallest file. */
const SLACK = 8 + 64;

/**
 * Whether another file comes before the one that the footer is of. The footer's offsets then point into that other file,
 * and its last batch ends well before the footer begins.
 */
export async function followsAnotherFile(
  path: string,
  size: number,
  footer: NonNullable<RecordBatchFileReader['footer']>,
): Promise<boolean> {
  const footerSize = (await readEnd(path, TRAILER_SIZE)).readInt32LE();
  const footerStart = size - TRAILER_SIZE - footerSize;
  const ends = [...footer.dictionaryBatches(), ...footer.recordBatches()].map(
    ({ offset, metaDataLength, bodyLength }) => offset + metaDataLength + bodyLength,
  );
  if (ends.length > 0) return ends.every((end) => footerStart - end > SLACK);
  // Without a batch there is at most the schema, which the footer repeats.
  return footerStart > 2 * footerSize + SLACK || (await readStart(path, footerStart)).includes(SEAM);
}
