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
export const MAX_MESSAGE_SIZE = 256 * 1024 * 1024;

const COMMAND_LIMITS = new Map([
  ...[...'QPBFd'].map((type) => [type, MAX_MESSAGE_SIZE] as const),
  ...[...'DECHSXcf'].map((type) => [type, SMALL] as const),
]);
const LOGIN_LIMITS = new Map([...'pX'].map((type) => [type, SMALL]));

export function takeStartupPacket(queue: ByteQueue): Buffer | undefined {
  const length = queue.peekInteger(0, 4);
  if (length === undefined) return undefined;
  if (length < 8 || length > SMALL) throw protocolViolation('invalid length of startup packet');
  return queue.take(length, 4);
}

export function takeLoginFrame(queue: ByteQueue): Frame | undefined {
  return takeFrame(queue, LOGIN_LIMITS);
}

export function takeCommandFrame(queue: ByteQueue): Frame | undefined {
  return takeFrame(queue, COMMAND_LIMITS);
}

function takeFrame(queue: ByteQueue, limits: ReadonlyMap<string, number>): Frame | undefined {
  const code = queue.peekInteger(0, 1);
  if (code === undefined) return undefined;
  const type = String.fromCharCode(code & 0xff);
  const limit = limits.get(type);
  if (limit === undefined) throw protocolViolation(`invalid frontend message type ${code & 0xff}`);
  const length = queue.peekInteger(1, 4);
  if (length === undefined) return undefined;
  if (length < 4 || length > limit) {
    throw protocolViolation('invalid message length', `This message may have 4 to ${limit} bytes.`);
  }
  const body = queue.take(1 + length, 5);
  return body && { type, body };
}
