import type { FormatContext } from './opened-file.js';
import { writeScratchFile } from './scratch-file.js';

/** The line that such a file begins with. Without it, DuckDB would take a first U+FEFF for a byte-order mark. */
const COPY_LEAD = 'rows\n';
const LINE_FEED = 10;

export interface SpooledCopy {
  readonly path: string;
  /** No line is longer. */
  readonly lineSize: number;
  /** Of all rows. */
  readonly bytes: number;
}

/** Writes rows in the text format of COPY to a scratch file, for `copyFile`. */
export async function spoolCopy(
  chunks: AsyncIterable<Uint8Array>,
  context: FormatContext,
): Promise<SpooledCopy> {
  let [bytes, lineStart, lineSize] = [0, 0, 0];
  async function* content(): AsyncGenerator<Uint8Array | string> {
    yield COPY_LEAD;
    for await (const chunk of chunks) {
      const lastEnd = chunk.lastIndexOf(LINE_FEED);
      lineSize = Math.max(lineSize, bytes + chunk.length - lineStart);
      if (lastEnd >= 0) lineStart = bytes + lastEnd;
      bytes += chunk.length;
      yield chunk;
    }
  }
  const path = await writeScratchFile(content(), context);
  return { path, lineSize, bytes };
}
