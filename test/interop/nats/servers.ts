import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstream, jetstreamManager, type StreamConfig } from '@nats-io/jetstream';
import { connect, type ConnectionOptions, type NatsConnection } from '@nats-io/transport-node';
import { freePort } from '../../support/free-port.js';
import { startProcess } from '../../support/start-process.js';

/** Debian's, and one built from its source. */
const NATS_SERVERS = { '2.9': '/usr/sbin/nats-server', current: '.interop/bin/nats-server' };

type NatsVersion = keyof typeof NATS_SERVERS;
export type TestNats = Awaited<ReturnType<typeof startNats>>;

/** A real server with JetStream. `config` is added to its configuration, and `login` is for the test's own client. */
export async function startNats({
  version = 'current' as NatsVersion,
  config = '',
  jetstreamConfig = '',
  login = {} as ConnectionOptions,
} = {}) {
  const home = await mkdtemp(join(tmpdir(), 'sluice-nats-'));
  const port = await freePort();
  const monitorPort = await freePort();
  const url = `nats://127.0.0.1:${port}`;
  const file = join(home, 'nats.conf');
  await writeFile(
    file,
    `listen: 127.0.0.1:${port}\nhttp: 127.0.0.1:${monitorPort}\njetstream { store_dir: "${home}"\n${jetstreamConfig} }\n${config}\n`,
  );
  let running: Awaited<ReturnType<typeof startProcess>> | undefined;
  let shared: Promise<NatsConnection> | undefined;

  const server = {
    port,
    url,

    /** The test's own connection. There is a new one after a restart. */
    client: () => (shared ??= connect({ servers: url, reconnect: false, ...login })),
    manager: async () => jetstreamManager(await server.client()),

    async addStream(name: string, subjects: string[], more: Partial<StreamConfig> = {}) {
      await (await server.manager()).streams.add({ name, subjects, ...more });
    },

    /** Stores the messages in this order. What is neither a text nor bytes goes as JSON. */
    async store(messages: (readonly [subject: string, payload: unknown])[]) {
      const client = jetstream(await server.client());
      const encoded = (payload: unknown) =>
        typeof payload === 'string' || payload instanceof Uint8Array ? payload : JSON.stringify(payload);
      for (let start = 0; start < messages.length; start += 1000) {
        const share = messages.slice(start, start + 1000);
        await Promise.all(share.map(([subject, payload]) => client.publish(subject, encoded(payload))));
      }
    },

    /** All that a stream holds, read without Sluice. */
    async stored(stream: string) {
      const { streams } = await server.manager();
      const { first_seq: first, last_seq: last, messages: count } = (await streams.info(stream)).state;
      const messages = [];
      for (let start = first; count > 0 && start <= last; start += 200) {
        const length = Math.min(200, last - start + 1);
        messages.push(
          ...(await Promise.all(
            Array.from({ length }, (_, index) => streams.getMessage(stream, { seq: start + index })),
          )),
        );
      }
      return messages.filter((message) => message !== null);
    },

    /** A page of the server's own account of itself. */
    monitor: async (page: string) => (await fetch(`http://127.0.0.1:${monitorPort}/${page}`)).json(),
    messagesSent: async (): Promise<number> => (await server.monitor('varz')).out_msgs,
    subscribersOf: async (subject: string): Promise<number> =>
      (await server.monitor(`subsz?subs=1&test=${subject}`)).subscriptions_list?.length ?? 0,

    /** As `kill -9` does. The store stays. */
    async kill() {
      await (await shared?.catch(() => undefined))?.close();
      await running?.stop();
      running = shared = undefined;
    },

    /** On the same port and store. */
    async restart() {
      await server.kill();
      running = await startProcess(port, NATS_SERVERS[version], ['-c', file]);
    },

    async stop() {
      await server.kill();
      await rm(home, { recursive: true, force: true });
    },
  };
  await server.restart();
  return server;
}
