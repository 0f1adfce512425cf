import { afterAll } from 'vitest';
import { FIXTURE_COLUMNS } from '../../../src/conformance/fixture.js';
import { describeConformance } from '../../support/conformance.js';
import { startMariadb } from '../../support/mariadb.js';
import { startSluice } from '../../support/sluice.js';

const [sluice, mariadb] = await Promise.all([startSluice(), startMariadb()]);
afterAll(() => Promise.all([sluice.stop(), mariadb.stop()]));

describeConformance('mysql', {
  query: sluice.query,
  newPlace: (table) => ({
    connector: 'mysql',
    options: { host: '127.0.0.1', port: String(mariadb.port), user: 'root', dbname: 'test', table },
  }),
  columns: FIXTURE_COLUMNS.map((column) => ({
    ...column,
    values: column.values.filter((value) => !/^(NaN|-?Infinity)$/.test(value)),
  })),
});
