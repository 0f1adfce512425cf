import type { EncodedFile } from '../api/table-connector.js';
import type { SftpSession } from './sftp-session.js';

/** The most that every server takes in one request. */
const BLOCK = 32 << 10;
/** Requests under way for one file. With one at a time, the round trip would set the speed. */
const WINDOW = 64;

/** `size` is only a hint of how far to read ahead: the file's end is where the server says so. */
export async function* download(
  session: SftpSession,
  path: string,
  size = Infinity,
): AsyncGenerator<Uint8Array> {
  const action = 'download it';
  const handle = await session.call<Buffer>(action, (sftp, done) => sftp.open(path, 'r', done));
  async function readBlock(position: number): Promise<Buffer> {
    const block = Buffer.allocUnsafe(BLOCK);
    let filled = 0;
    // A server may give less than it is asked for, anywhere in a file.
    for (let count = -1; count !== 0 && filled < BLOCK; filled += count) {
      count = await session.call<number>(action, (sftp, done) =>
        sftp.read(handle, block, filled, BLOCK - filled, position + filled, done),
      );
    }
    return block.subarray(0, filled);
  }

  const ahead: Promise<Buffer>[] = [];
  try {
    for (let position = 0; ;) {
      for (; ahead.length < (position > size ? 1 : WINDOW); position += BLOCK)
        ahead.push(awaitedLater(readBlock(position)));
      const block = await ahead.shift();
      if (block) yield block;
      if (block?.length !== BLOCK) return;
    }
  } finally {
    await Promise.allSettled([...ahead, session.call(action, (sftp, done) => sftp.close(handle, done))]);
  }
}

export async function upload(
  session: SftpSession,
  path: string,
  content: EncodedFile,
  action: string,
): Promise<void> {
  const handle = await session.call<Buffer>(action, (sftp, done) => sftp.open(path, 'w', done));
  const sent: Promise<void>[] = [];
  const write = (block: Buffer, position: number): Promise<void> =>
    session.call(action, (sftp, done) => sftp.write(handle, block, 0, block.length, position, done));
  try {
    let position = 0;
    for await (const chunk of content.open()) {
      for (let start = 0; start < chunk.length; start += BLOCK) {
        if (sent.length >= WINDOW) await sent.shift();
        sent.push(awaitedLater(write(Buffer.from(chunk.subarray(start, start + BLOCK)), position + start)));
      }
      position += chunk.length;
    }
    await Promise.all(sent);
  } finally {
    // Some servers store the file only now.
    await session.call(action, (sftp, done) => sftp.close(handle, done));
  }
}

/** Keeps a rejection from counting as unhandled until its turn comes. */
function awaitedLater<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => undefined);
  return promise;
}
