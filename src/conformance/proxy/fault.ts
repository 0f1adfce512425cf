/**
 * `reset` aborts the connection, `cut` closes it in good order, and `stall` leaves it open and silent. A number is an HTTP
 * status: 429 and 503 keep the request from the source, and any other takes the place of the source's reply.
 */
export type Harm = 'reset' | 'cut' | 'stall' | 'none' | number;

/** Bytes on their way from the source. All counts span the proxy's connections, and begin when a fault is armed. */
export interface Piece {
  /** Which reply it belongs to, from 0. In plain TCP, a reply is all that comes until the client speaks again. */
  readonly reply: number;
  readonly beginsReply: boolean;
  /** How many bytes came before it. The head of an HTTP reply counts as one. */
  readonly offset: number;
  readonly length: number;
  /** How many bytes the client has sent. */
  readonly sent: number;
}

/** How many of the piece's bytes pass before the fault strikes, or nothing to let it pass. The piece waits for the answer. */
export type Aim = (piece: Piece) => number | undefined | Promise<number | undefined>;

export interface Fault {
  readonly harm: Harm;
  readonly aim: Aim;
  /** It strikes wherever `aim` says, and not just the first time. */
  readonly lasts?: boolean;
}

/** At that byte, and at the start of each piece after it. */
export function atByte(byte: number): Aim {
  return ({ offset, length }) => (offset + length > byte ? Math.max(0, byte - offset) : undefined);
}

/** At the start of that reply, and of each one after it. */
export function atReply(index: number): Aim {
  return ({ reply, beginsReply }) => (beginsReply && reply >= index ? 0 : undefined);
}
