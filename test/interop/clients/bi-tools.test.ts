import type pg from 'pg';
import { afterAll, beforeAll, test } from 'vitest';
import { TOOL_QUERIES, checkToolQuery, prepareShop } from '../../pg-catalog/tool-queries.js';
import { startPostgres, type Postgres } from '../../support/postgres.js';

let postgres: Postgres;
let analyst: pg.Client;

beforeAll(async () => {
  postgres = await startPostgres();
  await prepareShop(await postgres.connect());
  analyst = await postgres.connect({ user: 'analyst' });
});
afterAll(() => postgres.stop());

// This shows that the rows that are expected of Sluice are PostgreSQL's.
test.for(TOOL_QUERIES)('PostgreSQL agrees: $title', (query) => checkToolQuery(analyst, query));
