import pg from 'pg';
import { expect } from 'vitest';
import { manualPage } from '../../support/manual.js';
import { rowsOf } from '../../support/sluice.js';
import type { composeUp } from './native-compose.js';

const COUNTS = `SELECT ${['districts', 'crimes', 'tips', 'sightings', 'leads'].map((table) => `(SELECT count(*) FROM ${table})`)}`;

/** Runs the manual's statements, and sees that a restart keeps their rows and adds no samples. */
export async function expectComposeJob({ url, restart }: Awaited<ReturnType<typeof composeUp>>) {
  const connected = async (work: (query: (sql: string) => ReturnType<typeof rowsOf>) => Promise<void>) => {
    const client = new pg.Client(url);
    await client.connect();
    await work((sql) => rowsOf(client, sql)).finally(() => client.end());
  };
  await connected(manualPage('containers.md').expectShownRows);
  await restart();
  await connected(async (query) => expect(await query(COUNTS)).toEqual([['3', '100', '200', '30', '7']]));
}
