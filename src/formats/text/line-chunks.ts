import { createReadStream } from 'node:fs';

const LF = 0x0a;
const CR = 0x0d;

/** A file's bytes in large pieces that hold whole lines, so that no piece splits a character or a CR LF. */
export async function* lineChunks(path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 19, signal })) {
    const bytes = chunk as Buffer;
    const end = bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -1).lastIndexOf(CR) + 1;
    if (end > 0) {
      yield Buffer.concat([...held, bytes.subarray(0, end)]);
      held = [];
    }
    if (end < bytes.length) held.push(bytes.subarray(end));
  }
  if (held.length > 0) yield Buffer.concat(held);
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** Whether any piece of the file passes the test. */
export async function someChunk(
  path: string,
  signal: AbortSignal,
  test: (bytes: Buffer) => boolean,
): Promise<boolean> {
  for await (const bytes of lineChunks(path, signal)) if (test(bytes)) return true;
  return false;
}
