import { afterAll, beforeAll, test } from 'vitest';
import { SCENARIOS, play } from '../scenarios/scenario.js';
import { startPostgres } from '../support/postgres.js';

let postgres: Awaited<ReturnType<typeof startPostgres>>;

beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.stop());

// This shows that what the scenarios expect of Sluice is what PostgreSQL does.
test.for(SCENARIOS.filter(({ title }) => !title.endsWith('(Sluice)')))(
  'PostgreSQL agrees: $title',
  ({ lines }) => play(lines, postgres.connect),
);
