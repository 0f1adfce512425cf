import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Random } from '../../../src/conformance/random.js';
import { serverChecker } from '../../support/check-server.js';
import { byUrl, describeConformance, exhaustive, networkOf } from '../../support/conformance.js';
import { cuttingRelay, losingRelay } from '../../support/relays.js';
import { startSluice } from '../../support/sluice.js';
import { expectEvenSplits } from '../../support/splits.js';
import { eventually } from '../../support/streams.js';
import { natsTables } from './nats-tables.js';
import { startNats } from './servers.js';

const COLUMNS = 'n int, _subject text, _seq bigint, _time timestamptz';
const PREDICATES = Number(process.env.NATS_PREDICATES ?? 20);

const servers = { '2.9': await startNats({ version: '2.9' }), current: await startNats() };
const sluice = await startSluice({ env: { NATS_URL: servers.current.url } });
afterAll(() => Promise.all([sluice, ...Object.values(servers)].map((server) => server.stop())));

const numbered = (subject: string, first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, index) => [subject, { n: first + index }] as const);

describe.each(['2.9', 'current'] as const)('server %s', (version) => {
  const nats = servers[version];
  const { name, table, stream, rows, failure } = natsTables(sluice, nats);
  const consumers = async (of: string) => (await nats.manager()).consumers.list(of).next();

  describeConformance('nats', {
    query: (sql) => sluice.query(sql),
    async newPlace(place) {
      await nats.addStream(place, [place]);
      const format = version === '2.9' ? 'csv' : 'json';
      return { connector: 'nats', options: { url: nats.url, stream: place, subject: place, format } };
    },
    pruningColumn: { name: '_seq', type: 'bigint' },
    predicates: 10,
    skip: exhaustive ? {} : { 'fault: abandoned read': 'it mostly waits, and is left to the soak tests' },
    network: version === 'current' ? networkOf(sluice, 'tcp', byUrl('url')) : undefined,
  });

  test.each(['limits', 'workqueue'] as const)(
    'pushdown keeps the answers of a %s stream',
    async (retention) => {
      const s = name('s');
      await nats.addStream(s, [`${s}.a.*`, `${s}.b.>`, `${s}.c`], { retention });
      const random = new Random(7);
      const subjects = ['a.x', 'a.y', 'a.x_', 'b.x', 'b.x.y', 'b.é', 'b.100%', 'c'].map(
        (end) => `${s}.${end}`,
      );
      await nats.store(Array.from({ length: 60 }, (_, n) => [random.pick(subjects), { n }]));
      for (const gap of [1, 20, 21, 60]) await (await nats.manager()).streams.deleteMessage(s, gap, false);
      const stored = await nats.stored(s);

      // The last two overlap, and one of them lies only partly within the stream's subjects.
      const some = await table(COLUMNS, { stream: s, subject: `${s}.c, ${s}.a.*, ${s}.*.x` });
      const all = await table(COLUMNS, { stream: s });
      const listed = (messages: typeof stored) =>
        messages.map(({ seq, subject }) => `${seq}|${subject}`).join(' ');
      expect(await rows(`SELECT _seq, _subject FROM ${all}`)).toBe(listed(stored));
      expect(await rows(`SELECT _seq, _subject FROM ${some}`)).toBe(
        listed(stored.filter(({ subject }) => /\.(c|a\.\w+|b\.x)$/.test(subject))),
      );

      const subject = () => `'${random.pick([...subjects, `${s}.a.*`, `${s}.>`, 'other', 'a b', ''])}'`;
      const comparison = () => random.pick(['=', '<>', '<', '<=', '>', '>=']);
      const sequence = () =>
        random.pick(['-1', '1', '2', '19', '20.5', '21', '22', '45', '59', '60', '1e30']);
      const time = () => `'${random.pick(stored).timestamp.replace(/(\.\d{6})\d*/, '$1')}'`;
      const leaves = [
        () => `_subject ${comparison()} ${subject()}`,
        () => `_subject IN (${subject()}, ${subject()}, ${subject()})`,
        () =>
          `_subject LIKE '${random.pick([`${s}.b.%`, `${s}.a.x%`, `${s}.a.x\\_`, '%.x', '%.x.%', '%0\\%', '%._'])}'`,
        () => `_seq ${comparison()} ${sequence()}`,
        () => `_seq IN (${sequence()}, ${sequence()})`,
        () => `_time ${comparison()} ${time()}`,
        () => `n % 3 = 0`,
      ];
      const leaf = () => `${random.pick(['', '', 'NOT '])}${random.pick(leaves)()}`;
      for (const source of [all, some]) {
        await sluice.query(`CREATE TABLE ${source}_copy AS SELECT * FROM ${source}`);
        for (let round = 0; round < PREDICATES / 2; round++) {
          const where = random.pick([
            leaf(),
            `${leaf()} AND ${leaf()}`,
            `(${leaf()} OR ${leaf()}) AND ${leaf()}`,
          ]);
          const ask = (from: string) => rows(`SELECT _seq FROM ${from} WHERE ${where} ORDER BY 1`);
          expect(await ask(source), where).toBe(await ask(`${source}_copy`));
        }
      }
      expect(listed(await nats.stored(s))).toBe(listed(stored));
      await eventually(() => consumers(s)).toEqual([]);
    },
  );

  test('the broker sends only what a condition or a limit needs', async () => {
    const s = await stream();
    await nats.store([...numbered(`${s}.bulk.x`, 1, 2000), ...numbered(`${s}.rare.x`, 1, 2)]);
    await nats.store([...numbered(`${s}.odd.y`, 1, 3), ...numbered(`${s}.bulk.x`, 1, 5)]);
    const t = await table(COLUMNS, { stream: s, subject: `${s}.>` });
    const late = await rows(`SELECT _time FROM ${t} WHERE _seq = 2003`);
    const expected = {
      [`_subject IN ('${s}.rare.x', '${s}.odd.y')`]: 5,
      [`_subject LIKE '${s}.rare.%'`]: 2,
      [`_subject LIKE '${s}.ra%'`]: 2,
      [`_subject LIKE '%.y'`]: 3,
      [`_seq IN (7, 1900)`]: 2,
      [`_time >= '${late}'`]: 8,
      [`true LIMIT 5`]: 5,
      [`true ORDER BY _time DESC LIMIT 5`]: 5,
    };
    const latest = (where: string) => rows(`SELECT _seq FROM ${t} WHERE ${where} ORDER BY _seq DESC LIMIT 3`);
    expect(await latest('n % 500 = 0')).toBe('2000 1500 1000');
    expect(await latest(`_subject = '${s}.bulk.x' AND (_seq < 3 OR _seq BETWEEN 2000 AND 2005)`)).toBe(
      '2000 2 1',
    );
    for (const [where, count] of Object.entries(expected)) {
      const before = await nats.messagesSent();
      expect(await sluice.query(`SELECT n FROM ${t} WHERE ${where}`), where).toHaveLength(count);
      expect((await nats.messagesSent()) - before, where).toBeLessThan(100);
    }
  });

  test('a pull that is filled to the byte does not stall the read', async () => {
    const s = await stream();
    // Two of them make the 2 MB of a pull, with the subject and what the consumer's reply subject will be.
    await nats.store([[`${s}.a`, '']]);
    const name = `sluice-${randomUUID()}`;
    await (await nats.manager()).consumers.add(s, { name, ack_policy: 'none' });
    const next = `$JS.API.CONSUMER.MSG.NEXT.${s}.${name}`;
    const { reply = '' } = await (await nats.client()).request(next, '', { timeout: 60_000, noMux: true });
    const payload = 'x'.repeat(2 ** 20 - `${s}.a`.length - reply.length);
    await nats.store(Array.from({ length: 3 }, () => [`${s}.a`, payload]));
    const t = await table('payload text', { stream: s, start_at: 2 });
    expect(await rows(`SELECT sum(length(payload)) FROM ${t}`)).toBe(`${3 * payload.length}`);
  });

  test('start_at says where a table begins', async () => {
    const s = await stream();
    for (const message of [...numbered(`${s}.a`, 1, 3), ...numbered(`${s}.b`, 4, 4)])
      await nats.store([message]);
    const starting = (start_at: string) => table('n int', { stream: s, subject: `${s}.a`, start_at });
    const read = async (start: string) => rows(`SELECT n FROM ${await starting(start)}`);
    const second = (await nats.stored(s))[1].timestamp;
    const starts = {
      first: '1 2 3',
      last: '3',
      2: '2 3',
      99: '',
      [second]: '2 3',
      '1h ago': '1 2 3',
      '1ms ago': '',
    };
    for (const [start, numbers] of Object.entries(starts)) expect(await read(start), start).toBe(numbers);
    const fresh = await starting('new');
    await nats.store(numbered(`${s}.a`, 5, 5));
    expect(await rows(`SELECT n FROM ${fresh}`)).toBe('5');
    await expect(starting('2024-02-30')).rejects.toThrow('option "start_at" must be first, last, new');
  });

  test('a broken connection neither shortens an answer nor doubles a message', async () => {
    const s = await stream();
    const through = async (limit: number, times?: number) =>
      table('n int', {
        stream: s,
        subject: `${s}.a`,
        url: `127.0.0.1:${await cuttingRelay(nats.port, limit, times)}`,
      });
    await sluice.query(`INSERT INTO ${await through(100_000, 2)} SELECT generate_series(1, 3500)`);
    const totals = (from: string) => `SELECT count(*), count(DISTINCT n) FROM ${from}`;
    expect(await rows(totals(await through(100_000, 1)))).toBe('3500|3500');
    if (version === 'current')
      expect(await failure(totals(await through(100_000)))).toMatch(/^08006 the connection to .* broke/);
  });

  /** A stream from the table into a new local one. */
  async function follow(source: string, value = 'n', options = '') {
    const sink = name('sink');
    await sluice.query(`CREATE TABLE ${sink} (n int);
      CREATE STREAM ${sink} WITH (every = '20ms' ${options}) AS INSERT INTO ${sink} SELECT ${value} FROM ${source}`);
    return {
      sink,
      numbers: () => rows(`SELECT n FROM ${sink} ORDER BY n`),
      status: (column: string) => rows(`SELECT ${column} FROM sluice.streams WHERE name = '${sink}'`),
      alter: (action: string) => sluice.query(`ALTER STREAM ${sink} ${action}`),
      drop: () => sluice.query(`DROP STREAM ${sink}`),
    };
  }

  test('a stream outlasts a restart of the broker, and notices what it has lost', async () => {
    const s = await stream({ max_msgs: 4 });
    await nats.store(numbered(`${s}.a`, 1, 3));
    const source = await table('n int', { stream: s, max_in_flight: 2 });
    const { numbers, status, alter, drop } = await follow(source);
    await eventually(numbers).toBe('1 2 3');
    // Server 2.9 forgets when a stream was made if it is changed between two restarts.
    await nats.restart();
    await (await nats.manager()).streams.update(s, { description: 'changed' });
    await nats.restart();
    await nats.store(numbered(`${s}.a`, 4, 4));
    await eventually(numbers).toBe('1 2 3 4');

    await alter('PAUSE');
    await nats.store(numbered(`${s}.a`, 5, 10));
    await alter('RESUME');
    await eventually(() => status('last_error')).toMatch(
      /has dropped sequences 5 to 6 before they were read/,
    );
    expect(await numbers()).toBe('1 2 3 4');
    await sluice.query(`ALTER FOREIGN TABLE ${source} OPTIONS (ADD on_loss 'skip')`);
    await eventually(numbers).toBe('1 2 3 4 7 8 9 10');

    await alter('PAUSE');
    await (await nats.manager()).streams.delete(s);
    await nats.addStream(s, [`${s}.>`]);
    await nats.store(numbered(`${s}.a`, 11, 22));
    await alter('RESUME');
    await eventually(() => status('rows')).toBe('20');
    expect(await status('last_warning')).toMatch(/was made anew after sequence 10/);
    await drop();
  });

  test("splits are ranges of sequences, balanced by the table's own messages", async () => {
    const s = await stream();
    const mixed = numbered('', 1, 1200).map(([, row]) => [`${s}.${row.n % 3 ? 'other' : 'a'}`, row] as const);
    await nats.store([...numbered(`${s}.a`, 1, 400), ...numbered(`${s}.other`, 1, 2000), ...mixed]);
    const source = await table('n int', { stream: s, subject: `${s}.a`, on_error: 'skip' });
    const splits = await expectEvenSplits(sluice, source, { total: 800, slack: 0.15 });
    await nats.store(numbered(`${s}.a`, 0, 0));
    const late = splits.map(({ predicate }) => `SELECT _seq FROM ${source} WHERE n = 0 AND ${predicate}`);
    expect(await rows(late.join(' UNION ALL '))).toBe('3601');
    const silent = await table('n int', { stream: s, subject: `${s}.none` });
    expect(await rows(`SELECT predicate FROM sluice.splits('${silent}', 4)`)).toBe('true');
  });

  test('the streams of a queue group drain a work queue between them', async () => {
    const s = await stream({ retention: 'workqueue' });
    const options = { stream: s, subject: `${s}.a`, queue: 'workers', max_in_flight: 40, ack_wait: '1h' };
    const source = await table('n int', options);
    await nats.store(numbered(`${s}.a`, 1, 200));
    // A member whose batches fail hands them back, long before `ack_wait` would.
    const failing = await follow(source, 'n / 0');
    await eventually(() => failing.status('last_error')).toMatch(/division by zero/);
    const members = [await follow(source, 'n', ", start = 'now'"), await follow(source)];
    const both = members.map(({ sink }) => `SELECT n FROM ${sink}`).join(' UNION ALL ');
    await eventually(() => rows(`SELECT count(*), count(DISTINCT n) FROM (${both}) AS taken`)).toBe(
      '200|200',
    );
    await eventually(() => rows(`SELECT count(*) FROM ${source}`)).toBe('0');
    expect(await consumers(s)).toMatchObject([
      { name: 'workers', config: { ack_wait: 3600e9, max_ack_pending: 40 } },
    ]);

    const stranger = await follow(await table('n int', { ...options, subject: `${s}.b` }));
    await eventually(() => stranger.status('last_error')).toMatch(/"workers" exists, for other subjects/);
    for (const { drop } of [failing, stranger, ...members]) await drop();
  });

  test('a batch that was stored but not acknowledged is not read again', async () => {
    const s = await stream();
    await nats.store([
      ...numbered(`${s}.a`, 1, 2),
      ...numbered(`${s}.other`, 0, 0),
      ...numbered(`${s}.a`, 3, 3),
    ]);
    const url = `127.0.0.1:${await losingRelay(nats.port, '+ACK')}`;
    const { numbers, status, drop } = await follow(
      await table('n int', { url, stream: s, subject: `${s}.a`, durable: 'd', ack_wait: '1h' }),
    );
    await eventually(() => status('last_error')).toMatch(/broke/);
    await eventually(() => consumers(s)).toMatchObject([{ name: 'd', num_ack_pending: 0, num_pending: 0 }]);
    expect(await numbers()).toBe('1 2 3');
    await drop();
  });
});

test('the smart meters raise their alerts', async () => {
  const nats = servers.current;
  await nats.addStream('METERS', ['meters.>']);
  await nats.addStream('ALERTS', ['alerts.>']);
  await sluice.query(await readFile('sql/examples/smart-meters.sql', 'utf8'));
  // At 2023-11-14 22:13:20 UTC: 230, 260.5 and 100.25 volts, and half a reading.
  const reading = (voltage: string) => Buffer.from(`000000006553f100${voltage}`, 'hex');
  await nats.store([
    ['meters.north.m1', reading('43660000')],
    ['meters.north.m1', reading('43824000')],
    ['meters.north.m2', reading('43')],
    ['meters.harbour.m3', reading('42c88000')],
  ]);
  const alerts = async () => (await nats.stored('ALERTS')).map((it) => `${it.subject} ${it.string()}`).sort();
  await eventually(alerts).toEqual([
    'alerts.harbour.m3 {"measured":"2023-11-14 22:13:20+00","voltage":100.25,"problem":"sag"}',
    'alerts.north.m1 {"measured":"2023-11-14 22:13:20+00","voltage":260.5,"problem":"swell"}',
  ]);
  const { rows } = natsTables(sluice, nats);
  await eventually(() => rows('SELECT * FROM extremes ORDER BY 1')).toBe(
    'harbour.m3|1|100.25|100.25 north.m1|2|230|260.5',
  );
  expect(await rows(`SELECT DISTINCT message FROM sluice.rejects WHERE table_name = 'readings'`)).toBe(
    'subject "meters.north.m2", sequence 3: the payload has 9 bytes, not 12',
  );
});

test('sluice.check_server names the version, and finds the stream', async () => {
  const check = serverChecker(sluice, 'nats', { url: servers['2.9'].url });
  await servers['2.9'].addStream('checked', ['checked']);
  expect(await check()).toMatch(/^reached NATS 2\.9\.\d+ at /);
  expect(await check({ stream: 'checked' })).toMatch(/found stream "checked"$/);
  expect(await check({ stream: 'nothing' })).toMatch(/^42704 /);
});

test("reads keep within the server's and a consumer's limits on a pull", async () => {
  const nats = await startNats({ jetstreamConfig: 'limits { max_request_batch: 7 }' });
  onTestFinished(() => nats.stop());
  const { table, stream, rows } = natsTables(sluice, nats);
  const s = await stream();
  await nats.store(numbered(`${s}.a`, 1, 30));
  expect(await rows(`SELECT count(*), sum(n) FROM ${await table('n int', { stream: s })}`)).toBe('30|465');

  const limits = { max_bytes: 2000, max_expires: 100e6 };
  await (await nats.manager()).consumers.add(s, { durable_name: 'small', ack_policy: 'explicit', ...limits });
  const shared = await table('n int', { stream: s, durable: 'small' });
  await sluice.query(`CREATE TABLE pulled (n int);
    CREATE STREAM pulling WITH (every = '10ms') AS INSERT INTO pulled SELECT n FROM ${shared}`);
  await eventually(() => rows('SELECT count(*), sum(n) FROM pulled')).toBe('30|465');
  await sluice.query('DROP STREAM pulling');
});
