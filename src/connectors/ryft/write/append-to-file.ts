import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { entryAt, readBytes } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import type { Delivery } from './delivery.js';
import type { NodeChanges } from './node-changes.js';

const LINE_FEED = 0x0a;

/** Appends once, however often it must try. If the commit fails, what arrived is overwritten with blank lines. */
export async function appendToFile(changes: NodeChanges, file: string, records: Buffer): Promise<void> {
  const { node, options } = changes;
  if (records.length === 0) return;
  const earlier = await changes.retrying(() => earlierStart(changes, file, records));
  const start = earlier ?? (await changes.retrying(() => lengthOf(node, file)));
  const content = await changes.retrying(() => onNewLine(node, file, start, records));
  if (earlier === undefined) await changes.batch?.keepNote(node.url, String(start));

  changes.onUndo((undoing) =>
    undoing.retrying(async () => {
      const { offset, length } = await arrived(undoing.node, file, start, content);
      if (length > 0) await undoing.upload({ file, offset }, Buffer.alloc(length, LINE_FEED));
    }),
  );
  await changes.retrying(async (isRetry) => {
    // The first attempt names no offset, which could overwrite what another client has just appended.
    const offset =
      isRetry || earlier !== undefined ? (await arrived(node, file, start, content)).offset : undefined;
    await changes.upload({ file, offset, lifetime: options.lifetime }, content);
  });
}

/** A stream's batch that creates the file is an append to its repeat, which must then look from the beginning. */
export function firstOfFile({ batch, node }: NodeChanges, creation: Delivery): Delivery {
  return {
    ...creation,
    publish: async () => {
      await batch?.keepNote(node.url, '0');
      await creation.publish();
    },
  };
}

/** Where an earlier attempt at a stream's batch began, if any of its records may have arrived. */
async function earlierStart(
  { batch, node }: NodeChanges,
  file: string,
  records: Buffer,
): Promise<number | undefined> {
  const start = Number(batch?.notes[node.url] ?? Infinity);
  const size = start === Infinity ? 0 : (await lengthOf(node, file)) - start;
  if (size <= 0) return undefined;
  const gained = await readBytes(node, { file }, start, size);
  const content = await onNewLine(node, file, start, records);
  const firstRecord = content.subarray(0, content.indexOf(LINE_FEED, 1) + 1);
  const length = Math.min(firstRecord.length, size);
  // Anything else was written by another, or is the blank lines of an attempt that was taken back.
  const isOurs = gained.includes(content) || gained.subarray(0, length).equals(content.subarray(0, length));
  return isOurs ? start : undefined;
}

async function onNewLine(node: RyftNode, file: string, start: number, records: Buffer): Promise<Buffer> {
  const [last = LINE_FEED] = start > 0 ? await readBytes(node, { file }, start - 1, 1) : [];
  return last === LINE_FEED ? records : Buffer.concat([Buffer.of(LINE_FEED), records]);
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
