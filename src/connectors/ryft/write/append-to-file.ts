import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { entryAt, readBytes } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import type { NodeChanges } from './node-changes.js';

const LINE_FEED = 0x0a;

/** Appends once, however often it must try. If the commit fails, what arrived is overwritten with blank lines. */
export async function appendToFile(changes: NodeChanges, file: string, records: Buffer): Promise<void> {
  const { node, options } = changes;
  if (records.length === 0) return;
  const start = await changes.retrying(() => lengthOf(node, file));
  const [last = LINE_FEED] =
    start > 0 ? await changes.retrying(() => readBytes(node, { file }, start - 1, 1)) : [];
  const content = last === LINE_FEED ? records : Buffer.concat([Buffer.of(LINE_FEED), records]);

  changes.onUndo((undoing) =>
    undoing.retrying(async () => {
      const { offset, length } = await arrived(undoing.node, file, start, content);
      if (length > 0) await undoing.upload({ file, offset }, Buffer.alloc(length, LINE_FEED));
    }),
  );
  await changes.retrying(async (isRetry) => {
    // The first attempt names no offset, which could overwrite what another client has just appended.
    const offset = isRetry ? (await arrived(node, file, start, content)).offset : undefined;
    await changes.upload({ file, offset, lifetime: options.lifetime }, content);
  });
}

/** Where `content`, or its beginning, lies among the bytes that the file has gained since it ended at `start`. */
async function arrived(
  node: RyftNode,
  file: string,
  start: number,
  content: Buffer,
): Promise<{ offset: number; length: number }> {
  const size = (await lengthOf(node, file)) - start;
  const gained = size > 0 ? await readBytes(node, { file }, start, size) : Buffer.alloc(0);
  const whole = gained.indexOf(content);
  if (whole >= 0) return { offset: start + whole, length: content.length };
  if (size >= 0 && gained.equals(content.subarray(0, size))) return { offset: start, length: size };
  throw new SluiceError(
    SqlState.objectInUse,
    `another client changed "${file}" while an append to it was failing`,
  );
}

async function lengthOf(node: RyftNode, file: string): Promise<number> {
  return (await entryAt(node, file))?.length ?? 0;
}
