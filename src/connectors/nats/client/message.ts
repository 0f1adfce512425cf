import type { MsgHdrs } from '@nats-io/transport-node';

/** A message that was received. */
export interface Message {
  readonly subject: string;
  /** Its place in the stream, or among those that a core table has received. */
  readonly sequence: number;
  /** In microseconds since 1970. */
  readonly time: number;
  readonly payload: Buffer;
  /** The driver parses headers only when they are asked for. */
  readonly envelope: { readonly headers?: MsgHdrs };
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function sizeOf({ subject, payload }: Message): number {
  return subject.length + payload.length;
}
