import { outcomeOf } from '../../dialect/outcome.js';
import { startPostgres } from '../../support/postgres.js';
import { startSluice } from '../../support/sluice.js';
import { readStatements } from './read-statements.js';

export type BothServers = Awaited<ReturnType<typeof startBoth>>;

/** A PostgreSQL and a Sluice, each with the table of `setup.sql`. */
export async function startBoth() {
  const [postgres, sluice] = await Promise.all([startPostgres(), startSluice()]);
  const stop = () => Promise.all([postgres.stop(), sluice.stop()]);
  const clients = await Promise.all([postgres.connect(), sluice.connect()]);
  for (const sql of readStatements(new URL('setup.sql', import.meta.url)))
    await Promise.all(clients.map((client) => client.query(sql)));
  return {
    /** PostgreSQL's outcome, then Sluice's. */
    run: (sql: string) => Promise.all([outcomeOf(clients[0], sql), outcomeOf(clients[1], sql)]),
    postgres: clients[0],
    stop,
  };
}
