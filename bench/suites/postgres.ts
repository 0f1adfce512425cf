import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { postgresProgram, startPostgres } from '../../test/support/postgres.js';
import { race, times } from '../measure.js';
import { DUCKDB_COLUMNS, mixedRows, summaryOf } from '../mixed-rows.js';
import type { Suite } from '../stage.js';

export const postgres: Suite = async function* (stage) {
  const { sluice } = stage;
  const server = stage.own(await startPostgres('shared_buffers=512MB'));
  const client = await server.connect();
  await client.query(`CREATE TABLE mixed AS ${mixedRows(1e6)}`);
  await client.query('VACUUM mixed');
  await sluice.query(`CREATE TABLE mixed USING postgres
    WITH (host = '127.0.0.1', port = ${server.port}, dbname = 'postgres', "user" = 'postgres', "table" = 'mixed')`);

  const path = join(sluice.fileRoot, 'copy.csv');
  const copy = `COPY mixed (shop, price, ratio, note, at) TO STDOUT (FORMAT csv)`;
  async function copyThenQuery(): Promise<unknown> {
    const url = `postgresql://postgres@127.0.0.1:${server.port}/postgres`;
    await promisify(execFile)(postgresProgram('psql'), ['-X', '-o', path, '-c', copy, url]);
    const columns = DUCKDB_COLUMNS.replace(/^[^,]*,/, '');
    return stage.bare(summaryOf(`read_csv('${path}', auto_detect = false, columns = {${columns}})`));
  }
  // Or else PostgreSQL would work out the groups, and no row would be moved.
  await sluice.query('SET sluice.pushdown = off');
  const [ours, theirs] = await race([() => sluice.query(summaryOf('mixed')), copyThenQuery]);
  yield times('Scan 1M PostgreSQL rows', 'psql COPY to a file, then DuckDB', ours, theirs, 1.2);
};
