import { readdirSync, readFileSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { ServedFolder } from '../../ryft-server/served-folder.js';
import { seededRandom } from '../../support/seeded-random.js';
import { startSluice } from '../../support/sluice.js';
import { eventually } from '../../support/streams.js';
import { startPyftpdlib } from '../ftp/servers.js';
import { startNats } from '../nats/servers.js';
import { httpTrap, tcpTrap, type Trap } from './traps.js';

const SEED = Number(process.env.STREAM_SEED ?? 1);
/** Each round has every kind of fault once, in a seeded order. */
const ROUNDS = Number(process.env.STREAM_ROUNDS ?? 1);
const HOUR_IN_NANOSECONDS = 3.6e12;

test(
  `NATS into Ryft and FTP into NATS deliver each row once, through kill -9 (seed ${SEED})`,
  { timeout: ROUNDS * 240_000 },
  async () => {
    const random = seededRandom(SEED);
    const [sluice, nats, ftp, ryft] = await Promise.all([
      startSluice(),
      startNats(),
      startPyftpdlib(),
      ServedFolder.start(),
    ]);
    onTestFinished(async () => void (await Promise.all([sluice.stop(), nats.stop(), ftp.stop()])));
    let share = 1;
    const toRyft = await httpTrap(ryft.server.url);
    const toNats = await tcpTrap(nats.port, () => share);
    await nats.addStream('READINGS', ['readings']);
    await nats.addStream('CLICKS', ['clicks'], { duplicate_window: HOUR_IN_NANOSECONDS });
    const { host, port, user, password } = ftp.options as Record<string, string>;
    // A repeat that ran the query again would have other noise, and could not be told from new rows by its bytes.
    await sluice.query(`
    CREATE TABLE readings (id int) USING nats
      WITH (url = '${nats.url}', stream = 'READINGS', subject = 'readings', max_in_flight = 150);
    CREATE TABLE archive (id int, lane int, noise float8) USING ryft
      WITH (url = '${toRyft.url}', files = '*.json', partition_by = 'lane');
    CREATE TABLE dropped (id int) USING ftp WITH (host = '${host}', port = ${port}, user = '${user}',
      password = '${password}', path = '/', header = false, settle_time = '10ms', batch_files = 2, remember_files = 10);
    CREATE TABLE clicks (id int, noise float8) USING nats
      WITH (url = 'nats://127.0.0.1:${toNats.port}', stream = 'CLICKS', subject = 'clicks');
    CREATE STREAM into_ryft WITH (every = '20ms') AS
      INSERT INTO archive SELECT id, id % 3, random() FROM readings ORDER BY random();
    CREATE STREAM into_nats WITH (every = '20ms') AS
      INSERT INTO clicks SELECT id, random() FROM dropped ORDER BY random()`);

    const ids: number[] = [];
    /** Gives both sources the same new ids. */
    async function feed() {
      const groups = [1, 2, 3].map(() =>
        Array.from({ length: 40 + random.below(100) }, () => ids.push(ids.length) - 1),
      );
      await nats.store(groups.flat().map((id) => ['readings', { id }]));
      for (const group of groups) {
        await writeFile(join(ftp.root, '.upload'), `${group.join('\n')}\n`);
        await rename(join(ftp.root, '.upload'), join(ftp.root, `${random.below(1000)}-${group[0]}.csv`));
      }
    }

    // Both sinks are read without Sluice.
    const inRyft = () =>
      readdirSync(ryft.root)
        .filter((name) => name.endsWith('.json'))
        .flatMap((name) => readFileSync(join(ryft.root, name), 'utf8').trim().split('\n'))
        .map((line) => JSON.parse(line).id as number);
    const countInNats = async () => (await (await nats.manager()).streams.info('CLICKS')).state.messages;
    const progressOf = async (stream: string) =>
      (await sluice.query('SELECT rows, pending_rows FROM sluice.streams WHERE name = $1', [stream]))[0].map(
        Number,
      );

    /** Gives how many rows the sink then holds of the batch that Sluice still has in its outbox. */
    async function killAfter(
      trap: Trap,
      step: RegExp,
      stream: string,
      count: () => number | Promise<number>,
    ) {
      // A batch that was made in the middle of the feeding might have a single row.
      await sluice.query(`ALTER STREAM ${stream} PAUSE`);
      await feed();
      await Promise.all([trap.after(step), sluice.query(`ALTER STREAM ${stream} RESUME`)]);
      await sluice.restart('SIGKILL');
      const [delivered, pending] = await progressOf(stream);
      const written = (await count()) - delivered;
      trap.open();
      expect(pending).toBeGreaterThan(0);
      return written === 0 ? 'none' : written < pending ? 'some' : 'all';
    }
    const killAtRyft = (step: RegExp) => killAfter(toRyft.trap, step, 'into_ryft', () => inRyft().length);
    const killAtNats = (passed: number) => (
      (share = passed),
      killAfter(toNats.trap, /HPUB clicks /, 'into_nats', countInNats)
    );
    const caughtUp = () =>
      eventually(() => Promise.all(['into_ryft', 'into_nats'].map(progressOf))).toEqual([
        [ids.length, 0],
        [ids.length, 0],
      ]);
    const atSomeTime = async (fault: () => Promise<void>) => {
      await feed();
      await setTimeout(random.below(300));
      await fault();
    };

    const faults = [
      async () => expect.soft(await killAtRyft(/^POST \/files/), 'after an upload').toBe('none'),
      async () => expect.soft(await killAtRyft(/^PUT \/rename/), 'after one of three renames').toBe('some'),
      async () => expect.soft(await killAtRyft(/^DELETE \/files/), 'after the last step').toBe('all'),
      async () => expect.soft(await killAtNats(0.5), 'within a burst').toBe('some'),
      async () => expect.soft(await killAtNats(1), 'before the acks').not.toBe('none'),
      async () => {
        share = 1;
        await Promise.all([toNats.trap.after(/HPUB clicks /), feed()]);
        await eventually(
          async () => (await countInNats()) - (await progressOf('into_nats'))[0],
        ).toBeGreaterThan(0);
        await nats.restart();
        toNats.trap.open();
      },
      () => atSomeTime(() => nats.restart()),
      () => atSomeTime(() => sluice.restart('SIGKILL')),
      () => atSomeTime(() => sluice.restart('SIGKILL')),
      () => atSomeTime(async () => void (await Promise.all([sluice.restart('SIGKILL'), nats.restart()]))),
    ];
    for (let round = 0; round < ROUNDS; round++) {
      for (const left = [...faults]; left.length > 0;) {
        await left.splice(random.below(left.length), 1)[0]();
        // The next trap must meet a first attempt, for the test to know how much of it has arrived.
        await caughtUp();
      }
    }

    const inNats = (await nats.stored('CLICKS')).map((message) => message.json<{ id: number }>().id);
    for (const [sink, found] of Object.entries({ Ryft: inRyft(), NATS: inNats })) {
      const distinct = new Set(found);
      const missing = ids.filter((id) => !distinct.has(id)).length;
      expect
        .soft({ missing, extra: found.length - ids.length + missing }, sink)
        .toEqual({ missing: 0, extra: 0 });
    }
    expect(readdirSync(ryft.root).filter((name) => name.startsWith('.sluice'))).toEqual([]);
  },
);
