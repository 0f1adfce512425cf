import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { crimesXml } from '../../src/demo/crimes-xml.js';
import { LIKELY_READINGS } from '../../src/ryft-server/readings.js';
import { RyftServer } from '../../src/ryft-server/ryft-server.js';
import { writeFiles } from '../support/slot-tables.js';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { startSuperset, type Superset } from './start-superset.js';

const SCREENSHOT = '.interop/superset.png';
const CRIMES = crimesXml();

const end = new AbortController();
let sluice: TestSluice;
let ryft: RyftServer;
let superset: Superset;
/** The queries that have reached the source. */
const searches: string[] = [];
let database: number;
let dataset: number;

beforeAll(async () => {
  sluice = await startSluice();
  const root = join(sluice.fileRoot, 'ryft');
  await writeFiles(root, { '2015.pcrime': CRIMES });
  ryft = await RyftServer.listen({
    root,
    port: 0,
    readings: LIKELY_READINGS,
    onRequest: ({ url }) => searches.push(...new URL(url, ryft.url).searchParams.getAll('query')),
  });
  await sluice.query(`
    CREATE TABLE crimes (id bigint, date timestamp, category text, description text) USING ryft
      WITH (url = '${ryft.url}', files = '*.pcrime', format = 'xml', date_format = 'MM/dd/yyyy hh:mm:ss aa');
    CREATE ROLE bi LOGIN PASSWORD 'bi-password';
    GRANT SELECT ON crimes TO bi`);
  superset = await startSuperset(join(sluice.fileRoot, 'superset'), end.signal);
});
afterAll(async () => {
  end.abort();
  await Promise.all([sluice?.stop(), ryft?.close()]);
});

test('adds the database with a read-only login, and lists its tables', async () => {
  const connection = {
    database_name: 'Sluice',
    sqlalchemy_uri: `postgresql://bi:bi-password@127.0.0.1:${sluice.port}/sluice`,
  };
  await superset.api('POST', 'database/test_connection/', connection);
  database = (await superset.api('POST', 'database/', connection)).id;

  expect((await superset.api('GET', `database/${database}/catalogs/`)).result).toContain('sluice');
  expect((await superset.api('GET', `database/${database}/schemas/`)).result).toContain('public');
  const tables = await superset.api('GET', `database/${database}/tables/?q=(schema_name:public)`);
  expect(tables.result).toMatchObject([{ value: 'crimes', type: 'table' }]);
});

test('makes a dataset of a connector table, and syncs a new column', async () => {
  dataset = (await superset.api('POST', 'dataset/', { database, schema: 'public', table_name: 'crimes' })).id;
  await sluice.query('ALTER TABLE crimes ADD COLUMN arrest boolean');
  await superset.api('PUT', `dataset/${dataset}/refresh`);

  const { result } = await superset.api('GET', `dataset/${dataset}`);
  expect(result.main_dttm_col).toBe('date');
  expect(Object.fromEntries(result.columns.map((column) => [column.column_name, column.type]))).toEqual({
    id: 'BIGINT',
    date: 'TIMESTAMP WITHOUT TIME ZONE',
    category: 'TEXT',
    description: 'TEXT',
    arrest: 'BOOLEAN',
  });
});

test('draws a time series, whose time filter reaches the source', async () => {
  const chart = { viz_type: 'echarts_timeseries_bar', datasource_id: dataset, datasource_type: 'table' };
  const february = { subject: 'date', operator: 'TEMPORAL_RANGE', comparator: '2015-02-01 : 2015-03-01' };
  const { id } = await superset.api('POST', 'chart/', {
    ...chart,
    slice_name: 'Crimes in February 2015',
    params: JSON.stringify({
      viz_type: chart.viz_type,
      x_axis: 'date',
      time_grain_sqla: 'P1D',
      metrics: ['count'],
      groupby: ['category'],
      stack: 'Stack',
      adhoc_filters: [{ ...february, expressionType: 'SIMPLE', clause: 'WHERE' }],
    }),
  });

  const { page } = superset;
  searches.length = 0;
  const [response] = await Promise.all([
    page.waitForResponse(/\/api\/v1\/chart\/data/),
    page.goto(`/explore/?slice_id=${id}`),
  ]);
  const answer = await response.json();
  expect(answer).toHaveProperty('result');
  expect(answer.result[0].data).toEqual(februaryByDay());
  expect(searches).toEqual(['(RECORD.Date CONTAINS DATE(02/01/2015 <= MM/DD/YYYY <= 03/01/2015))']);

  await page.locator('.chart-container canvas').waitFor();
  await page.getByText('Filters', { exact: true }).scrollIntoViewIfNeeded();
  // The bars grow for a moment, and nothing tells when they are done.
  await page.waitForTimeout(5000);
  await page.screenshot({ path: SCREENSHOT });
});

test('runs a query in SQL Lab', async () => {
  const sql = "SELECT count(*) AS thefts FROM crimes WHERE category = 'THEFT'";
  const { data } = await superset.api('POST', 'sqllab/execute/', {
    database_id: database,
    schema: 'public',
    sql,
  });
  expect(data).toEqual([{ thefts: CRIMES.split('<Category>THEFT<').length - 1 }]);
});

test('stops a query in SQL Lab', async () => {
  const sql = 'SELECT count(*) FROM crimes a, crimes b, crimes c WHERE a.id + b.id + c.id = 0';
  const running = () =>
    sluice.query("SELECT pid FROM sluice.activity WHERE role = 'bi' AND query LIKE '%a.id + b.id%'");
  const query = { client_id: 'endless' };
  const ended = Promise.allSettled([
    superset.api('POST', 'sqllab/execute/', { ...query, database_id: database, sql }),
  ]);
  await expect.poll(running, { timeout: 60_000 }).toHaveLength(1);
  await superset.api('POST', 'query/stop', query);
  await ended;
  await expect.poll(running, { timeout: 60_000 }).toEqual([]);
});

/** The chart's rows, counted in the source's file. */
function februaryByDay() {
  const crimes = [...CRIMES.matchAll(/<Date>02\/(\d\d)\/2015.*<Category>(.*)<\/Category>/g)];
  const none = Object.fromEntries(crimes.map(([, , category]) => [category, null]));
  const days = Array.from({ length: 28 }, (_, index) => ({ ...none, date: Date.UTC(2015, 1, index + 1) }));
  for (const [, day, category] of crimes) days[Number(day) - 1][category] += 1;
  return days;
}
