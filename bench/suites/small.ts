import { setTimeout } from 'node:timers/promises';
import { median, race, RUNS, timed, times } from '../measure.js';
import { mixedRows } from '../mixed-rows.js';
import { memoryOf, type Suite } from '../stage.js';

const CALLS = 1000;
const QUERY = 'SELECT note, shop FROM mixed WHERE id = $1';

export const small: Suite = async function* ({ sluice, duckdb }) {
  const create = `CREATE TABLE mixed AS ${mixedRows(10_000)}`;
  await Promise.all([sluice.query(create), duckdb.run(create)]);
  const client = await sluice.connect();
  const prepared = await duckdb.prepare(QUERY);
  const calling = (call: (id: number) => Promise<unknown>) => async (): Promise<unknown[]> => {
    const answers = [];
    for (let id = 1; id <= CALLS; id++) answers.push(await call(id));
    return answers;
  };
  const [ours, theirs] = await race([
    calling(
      async (id) => (await client.query({ name: 'small', text: QUERY, values: [id], rowMode: 'array' })).rows,
    ),
    calling(async (id) => {
      prepared.bindBigInt(1, BigInt(id));
      return (await prepared.runAndReadAll()).getRows();
    }),
  ]);
  yield times(
    'Small prepared query on a local table',
    'The bare driver call',
    ours / CALLS,
    theirs / CALLS,
    2.5,
  );

  const starts = [];
  for (let run = 0; run < RUNS; run++)
    starts.push(
      (await timed(() => sluice.restart().then(() => sluice.query('SELECT count(*) FROM mixed'))))[0],
    );
  yield times('Restart, until the first answer', 'Two seconds', median(starts), 2000, 1);

  await sluice.query('SELECT count(*) FROM pg_class');
  await setTimeout(3000);
  yield {
    work: 'Idle memory, with the catalog mirror',
    peer: '',
    ours: `${Math.round(memoryOf(sluice, 'VmRSS'))} MB`,
    theirs: '',
  };
};
