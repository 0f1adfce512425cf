import { afterAll } from 'vitest';
import { describeConformance } from '../../support/conformance.js';
import { startPostgres } from '../../support/postgres.js';
import { startSluice } from '../../support/sluice.js';

const [sluice, postgres] = await Promise.all([startSluice(), startPostgres()]);
afterAll(() => Promise.all([sluice.stop(), postgres.stop()]));

describeConformance('postgres', {
  query: sluice.query,
  newPlace: (table) => ({
    connector: 'postgres',
    options: { host: '127.0.0.1', port: String(postgres.port), user: 'postgres', table },
  }),
});
