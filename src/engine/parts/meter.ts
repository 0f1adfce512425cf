import type { Part } from '../../connectors/api/part.js';

/** How much one scan has fetched so far. What a retry fetches again counts again. */
export class Meter {
  /** The parts that have been asked for, and those of them that have arrived. */
  parts = 0;
  partsDone = 0;
  bytes = 0;
  /** Unknown for files, whose rows only the engine sees. */
  rows: number | undefined;

  /** The same part, counted as it is read. */
  watching(part: Part): Part {
    switch (part.kind) {
      case 'rows':
        return {
          ...part,
          read: () =>
            this.counting(
              part.read(),
              ({ bytes }) => bytes,
              ({ rows }) => rows.length,
            ),
        };
      case 'copy':
        return { ...part, open: () => this.counting(part.open(), ({ length }) => length, lineCount) };
      case 'bytes':
        return { ...part, open: () => this.counting(part.open(), ({ length }) => length) };
    }
  }

  private async *counting<Chunk>(
    chunks: AsyncIterable<Chunk>,
    bytesOf: (chunk: Chunk) => number,
    rowsOf?: (chunk: Chunk) => number,
  ): AsyncGenerator<Chunk> {
    if (rowsOf) this.rows ??= 0;
    for await (const chunk of chunks) {
      this.bytes += bytesOf(chunk);
      if (rowsOf) this.rows = (this.rows ?? 0) + rowsOf(chunk);
      yield chunk;
    }
  }
}

function lineCount(chunk: Uint8Array): number {
  const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  let count = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) count++;
  return count;
}
