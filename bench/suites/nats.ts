import { jetstream } from '@nats-io/jetstream';
import { startNats } from '../../test/interop/nats/servers.js';
import { race, times } from '../measure.js';
import type { Suite } from '../stage.js';

const COUNT = 1e6;
const IN_FLIGHT = 2000;

export const nats: Suite = async function* (stage) {
  const { sluice } = stage;
  const server = stage.own(await startNats());
  const { streams } = await server.manager();
  const client = jetstream(await server.client());
  await sluice.query(`
    CREATE TABLE readings (meter bigint, watts integer)
      USING nats WITH (url = '${server.url}', stream = 'READINGS', subject = 'readings', format = 'json')`);
  const stored = async (): Promise<number> => (await streams.info('READINGS')).state.messages;
  const before = async (): Promise<void> => {
    await streams.delete('READINGS').catch(() => undefined);
    await server.addStream('READINGS', ['readings']);
  };

  const insert = (): Promise<number> =>
    sluice
      .query(`INSERT INTO readings SELECT n, n % 1000 FROM generate_series(1, ${COUNT}) AS numbers(n)`)
      .then(stored);
  async function publish(): Promise<number> {
    const payload = Buffer.from('{"meter":500000,"watts":500}');
    for (let start = 0; start < COUNT; start += IN_FLIGHT) {
      const acks = Array.from({ length: IN_FLIGHT }, (_, index) =>
        client.publish('readings', payload, { msgID: String(start + index) }),
      );
      await Promise.all(acks);
    }
    return stored();
  }
  const writes = await race(
    [
      { before, run: publish },
      { before, run: insert },
    ],
    { runs: 1 },
  );
  yield times(
    'Insert 1M JetStream messages',
    'The bare client, with ids and acks',
    writes[1],
    writes[0],
    1.5,
  );

  async function consume(): Promise<number> {
    const consumer = await client.consumers.get('READINGS');
    let count = 0;
    const messages = await consumer.consume({
      max_messages: 10_000,
      callback: () => void (++count === COUNT && messages.stop()),
    });
    await messages.closed();
    return count;
  }
  const scan = async (): Promise<number> =>
    Number(await sluice.query('SELECT count(*) FROM readings WHERE meter + watts > 0'));
  const [ours, theirs] = await race([scan, consume], { runs: 3 });
  yield times('Scan them', 'The bare client, not decoding', ours, theirs, 1.5);
};
