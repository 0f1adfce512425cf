import { createHash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type pg from 'pg';
import { serialize } from 'pg-protocol';

const READY = Buffer.from('Z\0\0\0\x05I', 'latin1');
const ROW_MESSAGES = ['D', 'd'].map((type) => type.charCodeAt(0));

/** Takes over a connection that is logged in, and decodes nothing that comes over it. */
export class ByteCounter {
  private readonly socket: pg.Connection['stream'];

  constructor(client: pg.Client) {
    this.socket = client.connection.stream.removeAllListeners('data');
  }

  /** Gives the reply's size. `hear` gets each piece of it, and may hold up the next. */
  count(sql: string, binary = false, hear?: (piece: Buffer) => unknown): Promise<number> {
    const { socket } = this;
    const { parse, bind, execute, sync } = serialize;
    socket.write(Buffer.concat([parse({ text: sql }), bind({ binary }), execute(), sync()]));
    return new Promise((resolve) => {
      let [size, tail] = [0, Buffer.alloc(0)];
      const listener = (piece: Buffer): void => {
        size += piece.length;
        tail = Buffer.concat([tail, piece.subarray(-READY.length)]).subarray(-READY.length);
        const wait = hear?.(piece);
        if (tail.equals(READY)) {
          socket.off('data', listener);
          resolve(size);
        } else if (wait instanceof Promise) {
          socket.pause();
          void wait.then(() => socket.resume());
        }
      };
      socket.on('data', listener).resume();
    });
  }

  /** At about this many MB a second. */
  countSlowly(sql: string, rate: number): Promise<number> {
    const start = performance.now();
    let size = 0;
    return this.count(sql, false, ({ length }) => {
      const ahead = (size += length) / rate / 1000 - (performance.now() - start);
      return ahead > 5 ? setTimeout(ahead) : undefined;
    });
  }

  /** Of what the reply's rows hold. */
  async digest(sql: string, binary = false): Promise<string> {
    const pieces: Buffer[] = [];
    await this.count(sql, binary, (piece) => pieces.push(piece));
    const reply = Buffer.concat(pieces);
    const hash = createHash('sha256');
    for (let at = 0, end; at < reply.length; at = end) {
      end = at + 1 + reply.readInt32BE(at + 1);
      if (reply[at] === 'E'.charCodeAt(0)) throw new Error(reply.toString('utf8', at + 5, end));
      if (ROW_MESSAGES.includes(reply[at])) hash.update(reply.subarray(at + 5, end));
    }
    return hash.digest('hex');
  }
}
