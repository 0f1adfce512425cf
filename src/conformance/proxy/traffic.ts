import type { Socket } from 'node:net';
import type { Fault, Harm } from './fault.js';

export interface Reply {
  readonly index: number;
  readonly offset: number;
  size: number;
}

export interface Strike {
  readonly harm: Harm;
  /** How many of the piece's bytes pass first. */
  readonly passed: number;
}

/** What has passed a proxy since a fault was armed, and what the fault has done. */
export class Traffic {
  readonly replies: Reply[] = [];
  /** The stalled connections that the client has not closed. */
  readonly stalled = new Set<Socket>();
  sent = 0;
  received = 0;
  strikes = 0;

  constructor(readonly fault?: Fault) {}

  beginReply(): Reply {
    const reply = { index: this.replies.length, offset: this.received, size: 0 };
    this.replies.push(reply);
    return reply;
  }

  /** Counts a piece of the reply, and tells whether the fault strikes it. */
  async judge(reply: Reply, length: number): Promise<Strike | undefined> {
    const { fault, received: offset, sent } = this;
    const piece = { reply: reply.index, beginsReply: reply.size === 0, offset, length, sent };
    reply.size += length;
    this.received += length;
    const isSpent = (): boolean => this.strikes > 0 && !fault?.lasts;
    if (!fault || isSpent()) return undefined;
    const passed = await fault.aim(piece);
    // Another connection's piece may have been struck meanwhile.
    if (passed === undefined || isSpent()) return undefined;
    this.strikes++;
    return fault.harm === 'none' ? undefined : { harm: fault.harm, passed };
  }

  /** Does the harm to the client's connection. Where there is no HTTP, a status cuts it. */
  inflict(harm: Harm, client: Socket): void {
    if (client.destroyed || client.readableEnded) return void client.destroy();
    if (harm === 'reset') return void client.resetAndDestroy();
    if (harm !== 'stall') return void client.destroySoon();
    this.stalled.add(client);
    client.once('end', () => client.destroy()).once('close', () => this.stalled.delete(client));
  }
}
