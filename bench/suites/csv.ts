import { chmod, utimes } from 'node:fs/promises';
import { dirname } from 'node:path';
import { startPostgres } from '../../test/support/postgres.js';
import { rowsOf } from '../../test/support/sluice.js';
import { race, times } from '../measure.js';
import { DUCKDB_COLUMNS, MIXED_COLUMNS, mixedRows, summaryOf } from '../mixed-rows.js';
import type { Suite } from '../stage.js';

export const csv: Suite = async function* (stage) {
  const { sluice } = stage;
  const path = await stage.write(mixedRows(1e6), 'mixed.csv');
  // PostgreSQL may run as another user.
  await chmod(dirname(sluice.fileRoot), 0o755);
  const peer = await stage.own(await startPostgres()).connect();
  await peer.query(`
    CREATE EXTENSION file_fdw; CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
    CREATE FOREIGN TABLE mixed (${MIXED_COLUMNS}) SERVER files OPTIONS (filename '${path}', format 'csv', header 'true')`);
  await sluice.query(`CREATE TABLE mixed (${MIXED_COLUMNS}) USING file WITH (path = 'mixed.csv')`);

  const [ours, fdw, bare] = await race([
    // To Sluice a file with a new time is one that it has never seen.
    { before: () => utimes(path, new Date(), new Date()), run: () => sluice.query(summaryOf('mixed')) },
    () => rowsOf(peer, summaryOf('mixed')),
    () =>
      stage.bare(
        summaryOf(`read_csv('${path}', auto_detect = false, header = true, columns = {${DUCKDB_COLUMNS}})`),
      ),
  ]);
  yield times('First aggregate over a CSV of 1M rows', '`file_fdw`', ours, fdw, 0.33);
  yield times('The same', 'Bare DuckDB, told the types', ours, bare, 1.3);
};
