import { lineChunks, type Reading } from './line-chunks.js';

export interface NumberedLine {
  readonly line: number;
  /** Without its line end. */
  readonly text: string;
}

/** The lines of a file in UTF-8, many at a time. */
export async function* numberedLines(path: string, reading: Reading): AsyncGenerator<NumberedLine[]> {
  let line = 0;
  for await (const bytes of lineChunks(path, reading)) {
    const texts = bytes
      .toString()
      .replace(line === 0 ? /^\uFEFF/ : '', '')
      .split(/\r\n?|\n/);
    if (texts.at(-1) === '') texts.pop();
    yield texts.map((text) => ({ line: ++line, text }));
  }
}
