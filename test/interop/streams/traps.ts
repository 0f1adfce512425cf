import { createServer as createHttpServer, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { listenForTest } from '../../support/relays.js';

/*
 * Relays that stop Sluice at a chosen point of a write, so that a kill can fall exactly there.
 */

/** Once it is sprung, nothing passes in either direction until it is opened. */
export class Trap {
  isSprung = false;
  private armed: { pattern: RegExp; spring: () => void } | undefined;

  /** Resolves when something that matches has been passed on to the server. */
  after(pattern: RegExp): Promise<void> {
    return new Promise((spring) => (this.armed = { pattern, spring }));
  }

  /** For the relay. Says whether `sent` has sprung the trap. */
  sees(sent: string): boolean {
    if (!this.armed?.pattern.test(sent)) return false;
    this.armed.spring();
    this.armed = undefined;
    return (this.isSprung = true);
  }

  open(): void {
    this.isSprung = false;
  }
}

/** The trap sees `PUT /rename` and the like once the server has answered, and that answer is kept back. */
export async function httpTrap(target: string) {
  const trap = new Trap();
  const port = await listenForTest(
    createHttpServer((incoming, outgoing) => {
      if (trap.isSprung) return void outgoing.destroy();
      const { method, url, headers } = incoming;
      const onward = request(target + url, { method, headers, agent: false }, async (reply) => {
        const body = await buffer(reply).catch(() => undefined);
        if (!trap.sees(`${method} ${url}`)) outgoing.writeHead(reply.statusCode!, reply.headers).end(body);
      });
      incoming.on('error', () => onward.destroy()).pipe(onward.on('error', () => outgoing.destroy()));
    }),
  );
  return { trap, url: `http://127.0.0.1:${port}` };
}

/** The trap sees what the client sends. Of the bytes that spring it, the first `share` get through. */
export async function tcpTrap(target: number, share: () => number) {
  const trap = new Trap();
  const port = await listenForTest(
    createServer((near) => {
      if (trap.isSprung) return void near.destroy();
      const far = connect(target, '127.0.0.1').on('error', () => undefined);
      near.on('data', (chunk) => {
        if (trap.isSprung) return;
        far.write(trap.sees(chunk.toString('latin1')) ? chunk.subarray(0, chunk.length * share()) : chunk);
      });
      far.on('data', (chunk) => trap.isSprung || near.write(chunk));
      near.on('close', () => far.end());
      far.on('close', () => near.destroy());
    }),
  );
  return { trap, port };
}
