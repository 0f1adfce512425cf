import type { Msg, MsgHdrs } from '@nats-io/transport-node';

/** What stands for a message. */
export interface Addressed {
  readonly subject: string;
  /** Its place in the stream, or among those that a core table has received. */
  readonly sequence: number;
}

/** A message that was received. */
export interface Message extends Addressed {
  /** In microseconds since 1970. */
  readonly time: number;
  readonly payload: Buffer;
  /** The driver parses headers only when they are asked for, and throws if they are malformed. */
  readonly envelope: { readonly headers?: MsgHdrs; readonly reply?: string };
}

/**
 * Makes of each message, as it arrives, what a reader keeps of it, and must not throw. Keeping the driver's objects
 * for thousands of messages at a time makes the garbage collector a quarter of a scan.
 */
export type Take<Item extends Addressed> = (message: Message) => Item;

export const WHOLE: Take<Message> = (message) => message;

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Headers that are read now, and whose fault, if they have one, is kept for whoever asks for them. */
export function envelopeOf(read: () => MsgHdrs | undefined): Message['envelope'] {
  try {
    return { headers: read() };
  } catch (error) {
    return {
      get headers(): never {
        throw error;
      },
    };
  }
}

/** As the server counts it: both subjects, the headers and the payload. */
export function wireSize(message: Msg): number {
  return (message as Msg & { size(): number }).size();
}

export function sizeOf({ subject, payload }: Message): number {
  return subject.length + payload.length;
}
