import type { Socket } from 'node:net';
import type { Reply, Traffic } from './traffic.js';

/** Changes what the source says. Each piece that it gives counts as a reply. */
export type Rewrite = (chunks: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

/** Joins two sockets that allow half-open connections, until either closes or a fault strikes. */
export async function relayBytes(
  client: Socket,
  source: Socket,
  current: () => Traffic,
  rewrite?: Rewrite,
): Promise<void> {
  let reply: Reply | undefined;
  client.on('data', (chunk: Buffer) => {
    current().sent += chunk.length;
    reply = undefined;
    source.write(chunk);
  });
  client.on('end', () => source.end()).on('close', () => source.destroy());
  const chunks = source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  try {
    for await (const chunk of rewrite?.(chunks) ?? chunks) {
      const traffic = current();
      if (rewrite || !reply || traffic.replies[reply.index] !== reply) reply = traffic.beginReply();
      const strike = await traffic.judge(reply, chunk.length);
      await new Promise((resolve) => client.write(chunk.subarray(0, strike?.passed), resolve));
      if (strike) return traffic.inflict(strike.harm, client);
    }
    client.end();
  } catch {
    client.destroy();
  }
}
