import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { startFtpServer } from '../support/ftp-server.js';
import { seededRandom } from '../support/seeded-random.js';
import { writeFiles } from '../support/slot-tables.js';
import { rowsOf, startSluice } from '../support/sluice.js';
import { withClause } from '../support/store-tables.js';

const CONNECTIONS = 200;
const SECONDS = Number(process.env.LOAD_SECONDS ?? 300);
const DAYS = 5;

/** What one connection knows that it has written. */
interface Worker {
  readonly id: number;
  client: pg.Client;
  rows: number;
  files: number;
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

test(`${CONNECTIONS} connections read and write for ${SECONDS} seconds`, async () => {
  const [sluice, ftp] = await Promise.all([startSluice(), startFtpServer()]);
  onTestFinished(() => Promise.all([sluice.stop(), ftp.stop()]).then(() => undefined));
  const days = Array.from({ length: DAYS }, (_, day) => [
    `days/${day}.csv`,
    `day,n\n${`${day},${day + 1}\n`.repeat(1000)}`,
  ]);
  for (const root of [sluice.fileRoot, ftp.root]) await writeFiles(root, Object.fromEntries(days));
  await sluice.query(`
    CREATE TABLE near (day int, n int, _slot text) USING file WITH (path = 'days/');
    CREATE TABLE far (day int, n int, _slot text) USING ftp ${withClause({ ...ftp.options, path: 'days/' })};
    CREATE TABLE notes (n int, worker int) USING file WITH (path = 'notes/', format = 'csv', partition_by = 'worker');
    CREATE TABLE ledger (worker int, n int);
    CREATE TABLE accounts AS SELECT id, 0 AS balance FROM generate_series(0, ${CONNECTIONS - 1}) AS ids(id)`);

  const answers = async ({ client }: Worker, sql: string, values: unknown[], ...expected: number[]) =>
    expect(await rowsOf(client, sql, values), sql).toEqual([expected.map(String)]);
  const KINDS: [weight: number, run: (worker: Worker, day: number) => Promise<unknown>][] = [
    [
      30,
      (it) =>
        answers(
          it,
          'SELECT count(*), (SELECT balance FROM accounts WHERE id = $1) FROM ledger WHERE worker = $1',
          [it.id],
          it.rows,
          it.rows,
        ),
    ],
    [
      10,
      (it) =>
        answers(it, 'SELECT (SELECT count(*) FROM ledger) - (SELECT sum(balance) FROM accounts)', [], 0),
    ],
    [
      20,
      ({ id, client }) =>
        client
          .query(
            `INSERT INTO ledger VALUES (${id}, 1); UPDATE accounts SET balance = balance + 1 WHERE id = ${id}`,
          )
          .then(() => workers[id].rows++),
    ],
    [5, ({ id, client }) => client.query(`BEGIN; INSERT INTO ledger VALUES (${id}, 1); ROLLBACK`)],
    [12, (it, day) => answers(it, 'SELECT sum(n) FROM near WHERE day = $1', [day], 1000 * (day + 1))],
    [
      3,
      (it, day) =>
        answers(it, 'SELECT sum(n) FROM far WHERE _slot = $1', [`days/${day}.csv`], 1000 * (day + 1)),
    ],
    [5, (it) => it.client.query('INSERT INTO notes VALUES (1, $1)', [it.id]).then(() => it.files++)],
    [
      5,
      async (it) =>
        it.files > 0 && answers(it, 'SELECT count(*) FROM notes WHERE worker = $1', [it.id], it.files),
    ],
    [4, async ({ client }) => expect(await rowsOf(client, 'SELECT * FROM near')).toHaveLength(1000 * DAYS)],
    [
      3,
      ({ client }) => client.query('CREATE TEMP TABLE passing AS SELECT * FROM accounts; DROP TABLE passing'),
    ],
    [
      1,
      (it) =>
        answers(it, "SELECT count(*) FROM information_schema.tables WHERE table_name = 'ledger'", [], 1),
    ],
    [2, async (it) => it.client.end().then(async () => (it.client = await sluice.connect()))],
  ];
  const draws = KINDS.flatMap(([weight, run]) => Array<typeof run>(weight).fill(run));
  const workers: Worker[] = [];
  for (let id = 0; id < CONNECTIONS; id++)
    workers.push({ id, client: await sluice.connect(), rows: 0, files: 0 });

  const end = performance.now() + 1000 * SECONDS;
  const samples: { megabytes: number; handles: number }[] = [];
  let operations = 0;
  const watch = async () => {
    for (; performance.now() < end; await setTimeout(1000)) {
      const kilobytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${sluice.pid}/status`, 'utf8'))![1];
      samples.push({
        megabytes: Math.round(Number(kilobytes) / 1024),
        handles: readdirSync(`/proc/${sluice.pid}/fd`).length,
      });
    }
  };
  const work = async (worker: Worker) => {
    const random = seededRandom(Math.imul(worker.id + 1, 2654435761));
    for (; performance.now() < end; operations++) await random.pick(draws)(worker, random.below(DAYS));
  };
  await Promise.all([watch(), ...workers.map(work)]);

  const fifths = (figure: 'megabytes' | 'handles') =>
    [0, 1, 2, 3, 4].map((part) =>
      median(
        samples.slice((part * samples.length) / 5, ((part + 1) * samples.length) / 5).map((it) => it[figure]),
      ),
    );
  const [megabytes, handles] = [fifths('megabytes'), fifths('handles')];
  console.log(
    `${operations} operations; by fifths of the time, MB: ${megabytes.join(' ')}, open files: ${handles.join(' ')}`,
  );
  // The first fifth is for warming up.
  expect(megabytes[4]).toBeLessThan(1.15 * megabytes[1]);
  expect(handles[4]).toBeLessThan(1.15 * handles[1]);
  expect(sluice.output).not.toContain('"level"');
});
