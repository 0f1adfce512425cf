import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { TestSluice } from '../../support/sluice.js';
import { environmentFor, startWithReadings } from './readings.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startWithReadings();
});
afterAll(() => sluice.stop());

test('node-postgres', async () => {
  const client = await sluice.connect();
  const listed = await client.query(
    `SELECT table_name, count(*)::int AS columns FROM information_schema.columns
     WHERE table_schema = $1 GROUP BY 1 ORDER BY 1`,
    ['public'],
  );
  expect(listed.rows).toEqual([
    { table_name: 'frost', columns: 1 },
    { table_name: 'readings', columns: 5 },
    { table_name: 'stations', columns: 2 },
  ]);
  const text = 'SELECT id, degrees, checked FROM readings WHERE city = ANY($1) AND taken > $2';
  const read = async (...values: unknown[]) => (await client.query({ name: 'read', text, values })).rows;
  expect(await read(['Oslo', "L'Aquila"], '2024-01-02')).toEqual([
    { id: '2', degrees: '12.25', checked: false },
  ]);
  expect(await read(['Zürich'], new Date(0))).toEqual([{ id: '3', degrees: null, checked: true }]);
});

// Each script checks its own results, in the types that its driver gives.
test.for(['psycopg2', 'psycopg3', 'asyncpg', 'sqlalchemy psycopg2', 'sqlalchemy psycopg'])(
  '%s',
  async (name) => {
    const [client, ...args] = name.split(' ');
    const script = fileURLToPath(new URL(`python/with_${client}.py`, import.meta.url));
    const options = { env: environmentFor(sluice) };
    const { stderr } = await promisify(execFile)(
      '.interop/venv/bin/python',
      ['-B', script, ...args],
      options,
    );
    expect(stderr).toBe('');
  },
);
