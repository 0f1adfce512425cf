import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

interface Relay {
  readonly port: number;
  stop(): void;
}

type Rewrite = (piece: Buffer) => Promise<Buffer> | Buffer;

/** Adds `roundTrip` milliseconds to each exchange with a local port, and to connecting. */
export async function delayRelay(
  port: number,
  roundTrip: number,
  rewrite: Rewrite = (piece) => piece,
): Promise<Relay> {
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
    const established = performance.now() + roundTrip;
    const pass = (from: Socket, to: Socket, change: Rewrite): void => {
      let queue: Promise<unknown> = Promise.resolve();
      const later = (send: () => unknown): void => {
        const due = Math.max(established, performance.now()) + roundTrip / 2;
        queue = queue.then(async () => {
          if (due - performance.now() >= 1)
            await new Promise((done) => setTimeout(done, due - performance.now()));
          await send();
        });
      };
      from.on('data', (piece) => later(async () => to.write(await change(piece))));
      from.on('end', () => later(() => to.end()));
      from.on('error', () => later(() => to.destroy()));
    };
    pass(near, far, (piece) => piece);
    pass(far, near, rewrite);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: (server.address() as AddressInfo).port, stop: () => void server.close() };
}

/** Delays the data connections too, by naming a relay's port in each reply to EPSV. */
export async function ftpDelayRelay(port: number, roundTrip: number): Promise<Relay> {
  const relays = new Map<string, Relay>();
  const control = await delayRelay(port, roundTrip, async (piece) => {
    const dataPort = /^229 .*\|(\d+)\|/.exec(piece.toString())?.[1];
    if (!dataPort) return piece;
    const relay = relays.get(dataPort) ?? (await delayRelay(Number(dataPort), roundTrip));
    relays.set(dataPort, relay);
    return Buffer.from(piece.toString().replace(`|${dataPort}|`, `|${relay.port}|`));
  });
  return { port: control.port, stop: () => [control, ...relays.values()].forEach((relay) => relay.stop()) };
}
