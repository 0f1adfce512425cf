import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { seededRandom, type Random } from '../../support/seeded-random.js';
import { startPostgres, type Postgres } from '../../support/postgres.js';
import { RawClient, summarize } from '../../support/raw-client.js';
import { startSluice, type TestSluice } from '../../support/sluice.js';
import { messageOf } from '../../wire/conversation.js';

const SEEDS = Array.from({ length: 60 }, (_, index) => 7919 * (index + 1));
const ROUNDS = 25;
const STATEMENTS = [
  ...['SELEC', 'SELECT * FROM missing', 'SELECT n FROM t ORDER BY n', 'SELECT count(*) FROM t'],
  ...['INSERT INTO t VALUES (7)', 'UPDATE t SET n = n + 1', 'DELETE FROM t WHERE n = 2 RETURNING n'],
  ...['INSERT INTO t VALUES (NULL)', 'COPY (SELECT min(n) FROM t) TO STDOUT'],
  ...['INSERT INTO far SELECT n + 10 FROM t', 'INSERT INTO far VALUES (5)', 'SELECT n FROM far ORDER BY n'],
  ...['BEGIN', 'BEGIN', 'BEGIN', 'BEGIN READ ONLY', 'COMMIT', 'COMMIT', 'ROLLBACK', 'ROLLBACK', 'ROLLBACK'],
  ...['SAVEPOINT a', 'SAVEPOINT a', 'RELEASE a', 'ROLLBACK TO a'],
  ...["SET application_name = 'a'", "SET LOCAL application_name = 'b'", 'RESET ALL', 'SHOW application_name'],
  ...['DECLARE c CURSOR FOR SELECT n FROM t ORDER BY n', 'FETCH 2 c', 'MOVE c', 'CLOSE c'],
  ...['DECLARE c CURSOR WITH HOLD FOR SELECT n FROM t ORDER BY n'],
  ...['PREPARE q AS SELECT max(n) FROM t', 'DEALLOCATE ALL'],
];

let postgres: Postgres;
let sluice: TestSluice;

beforeAll(async () => {
  [postgres, sluice] = await Promise.all([startPostgres(), startSluice()]);
});
afterAll(() => Promise.all([postgres.stop(), sluice.stop()]));

/** When one of these is misused in an extended query, the two servers refuse it at different steps. */
const SIMPLE_STATEMENTS = [...STATEMENTS, '', 'EXECUTE q', 'CLOSE ALL'];

/**
 * Messages that are answered by one ReadyForQuery. In a failed transaction they use no earlier portal, which can
 * crash PostgreSQL 15.
 */
function randomRound({ below, pick }: Random, hasFailed: boolean): string[] {
  const some = <Item>(make: () => Item) => Array.from({ length: pick([1, 1, 2, 3]) }, make);
  if (below(2) === 0) return [`query ${some(() => pick(SIMPLE_STATEMENTS)).join('; ')}`];
  const steps = some(() => {
    const [statement, portal] = [pick(['', '', 's']), pick(['', '', 'p'])];
    const close = (type: string, name: string) => `close ${JSON.stringify({ type, name })}`;
    const all = [
      close('S', statement),
      `parse ${JSON.stringify({ name: statement })} ${pick(STATEMENTS)}`,
      `describe ${JSON.stringify({ type: 'S', name: statement })}`,
      close('P', portal),
      `bind ${JSON.stringify({ statement, portal, binary: below(4) === 0 })}`,
      `describe ${JSON.stringify({ type: 'P', name: portal })}`,
      `execute ${JSON.stringify({ portal, rows: below(3) })}`,
    ];
    return hasFailed ? all : all.slice(pick([0, 0, 0, 0, 3, 5, 6])).filter(() => below(6) > 0);
  });
  return [...steps.flat(), 'sync'];
}

/** A client of each server. The table `far` is a plain one in PostgreSQL, and a folder of files in Sluice. */
async function connectBoth(folder: string): Promise<RawClient[]> {
  const clients = await Promise.all([
    RawClient.connect(postgres.port, { user: 'postgres' }),
    RawClient.connect(sluice.port, { user: 'sluice', password: sluice.password }),
  ]);
  onTestFinished(() => clients.forEach((client) => client.close()));
  await clients[0].exchange(messageOf('query DROP TABLE IF EXISTS far; CREATE TABLE far (n int)'));
  await clients[1].exchange(
    messageOf(`query CREATE TEMP TABLE far (n int) USING file WITH (path = '${folder}', format = 'csv')`),
  );
  return clients;
}

test.each(SEEDS)('random messages get the same replies from both servers, seed %i', async (seed) => {
  const random = seededRandom(seed);
  const clients = await connectBoth(`${seed}/`);
  const history: string[] = [];
  let round = [
    'query CREATE TEMP TABLE t (n int NOT NULL); INSERT INTO t VALUES (1), (2), (3); INSERT INTO far VALUES (1)',
  ];
  for (let count = 0; count < ROUNDS; count++) {
    history.push(...round);
    const [theirs, ours] = await Promise.all(
      clients.map((client) => client.exchange(...round.map(messageOf))),
    );
    // DuckDB cannot undo part of a transaction, and Sluice says so.
    if (ours.some(({ message }) => message?.startsWith('ROLLBACK TO a savepoint'))) return;
    expect(ours.map(summarize), history.join('\n')).toEqual(theirs.map(summarize));
    round = randomRound(random, theirs.at(-1)?.status === 'E');
  }
});
