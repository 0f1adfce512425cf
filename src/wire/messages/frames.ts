import { SqlState } from '../../errors/sql-state.js';
import { overLimit, type Limits } from '../../types/limits.js';
import type { ByteQueue } from '../bytes/byte-queue.js';
import { protocolViolation } from '../protocol-violation.js';

/*
 * Each function here takes one message off the queue, or nothing if it has not all arrived. After an error from one of
 * them nobody can tell where the next message begins, so the connection must end.
 */

export interface Frame {
  readonly type: string;
  readonly body: Buffer;
}

const SMALL = 10_000;

export function takeStartupPacket(queue: ByteQueue): Buffer | undefined {
  const length = queue.peekInteger(0, 4);
  if (length === undefined) return undefined;
  if (length < 8 || length > SMALL) throw protocolViolation('invalid length of startup packet');
  return queue.take(length, 4);
}

export function takeLoginFrame(queue: ByteQueue): Frame | undefined {
  return takeFrame(queue, 'pX');
}

export function takeCommandFrame(queue: ByteQueue, limits: Limits): Frame | undefined {
  return takeFrame(queue, 'DECHSXcf', 'QPBFd', limits);
}

/** `small` and `large` have the types that may come. */
function takeFrame(queue: ByteQueue, small: string, large = '', limits?: Limits): Frame | undefined {
  const code = queue.peekInteger(0, 1);
  if (code === undefined) return undefined;
  const type = String.fromCharCode(code & 0xff);
  const isLarge = limits !== undefined && large.includes(type);
  if (!isLarge && !small.includes(type))
    throw protocolViolation(`invalid frontend message type ${code & 0xff}`);
  const length = queue.peekInteger(1, 4);
  if (length === undefined) return undefined;
  if (isLarge && length > limits.messageSize)
    throw overLimit('invalid message length', 'messageSize', limits, SqlState.protocolViolation);
  if (length < 4 || (!isLarge && length > SMALL)) throw protocolViolation('invalid message length');
  const body = queue.take(1 + length, 5);
  return body && { type, body };
}
