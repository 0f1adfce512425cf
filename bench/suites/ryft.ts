import { freePort } from '../../test/support/free-port.js';
import { SLUICE_BIN } from '../../test/support/sluice.js';
import { startProcess } from '../../test/support/start-process.js';
import { megabytes, race, times } from '../measure.js';
import type { Suite } from '../stage.js';

const QUERY = "SELECT count(*), sum(id) FROM reports WHERE description LIKE '%VEHICLE%'";

/** The software server searches on the same cores, so its time counts on both sides. */
export const ryft: Suite = async function* (stage) {
  const { sluice } = stage;
  await stage.write(
    `SELECT id, id % 25 AS district, CASE WHEN id % 100 = 0 THEN 'THEFT FROM VEHICLE' ELSE 'NOISE AT NUMBER ' || id END AS description
     FROM range(1000000) AS numbers(id)`,
    'reports.json',
  );
  const port = await freePort();
  const flags = ['ryft-server', '--root', sluice.fileRoot, '--port', String(port)];
  stage.own(await startProcess(port, process.execPath, [SLUICE_BIN, ...flags]));
  await sluice.query(
    `CREATE TABLE reports USING ryft WITH (url = 'http://127.0.0.1:${port}', files = 'reports.json')`,
  );

  const ask = (pushdown: string, sql: string): Promise<(string | null)[][]> =>
    sluice.query(`SET sluice.pushdown = ${pushdown}; ${sql}`);
  const [on, off] = await race([() => ask('on', QUERY), () => ask('off', QUERY)], { runs: 2 });
  yield times('Ryft query that keeps 1% of 1M records', 'Pushdown off', on, off, 0.2);
  const moved = async (pushdown: string): Promise<number> =>
    JSON.parse(String(await ask(pushdown, `EXPLAIN (ANALYZE, FORMAT JSON) ${QUERY}`)))[0].Scans[0].Bytes /
    1e6;
  yield megabytes('What it moves', 'Pushdown off', await moved('on'), await moved('off'), 0.03);
};
