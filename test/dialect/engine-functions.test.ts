import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { outcomeOf } from './outcome.js';

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice();
  await sluice.query(`
    CREATE TABLE t (n int, word text, day date);
    INSERT INTO t VALUES (1, 'kitten', '2024-02-29'), (2, 'mitten', '2024-03-01'), (9, NULL, NULL)`);
});
afterAll(() => sluice.stop());

test.for([
  ["max(levenshtein(word, 'sitting'))", 20, '3'],
  ['median(n)', 701, '2'],
  ['arg_max(word, day)', 25, 'mitten'],
  ['count_if(n > 1)', 1700, '2'],
  ["max(date_diff('day', '2024-01-01', day))", 20, '60'],
  ["min(strftime(day, '%d.%m.'))", 25, '01.03.'],
  ['list_sort(list(n) FILTER (WHERE n > 1))', 1007, '{2,9}'],
  ['histogram(n % 2)', 114, '{"0":1,"1":2}'],
] as const)("DuckDB's %s is usable", async ([call, type, value]) => {
  const outcome = await outcomeOf(await sluice.connect(), `SELECT ${call} FROM t`);
  expect(outcome).toMatchObject({ types: [type], rows: [[value]] });
});

test.for([
  "getenv('HOME')",
  "getvariable('x')",
  'stats(1)',
  "json_serialize_plan('SELECT 1')",
  "list_aggregate(ARRAY[1], 'sum')",
  "error('x')",
  "sluice_jsonb('1')",
  "pg.fail('00000', 'x')",
  "* FROM read_text('absent.txt')",
  "* FROM query('SELECT 1')",
  '* FROM duckdb_settings()',
])('%s does not exist', async (call) => {
  await expect(sluice.query(`SELECT ${call}`)).rejects.toMatchObject({ code: '42883' });
});

test("current_setting does not see DuckDB's settings", async () => {
  await expect(sluice.query("SELECT current_setting('temp_directory')")).rejects.toMatchObject({
    code: '42704',
  });
});

test('a cancel ends pg_sleep', async () => {
  const sleep = sluice.query('SET LOCAL statement_timeout = 50; SELECT pg_sleep(1000)');
  await expect(sleep).rejects.toMatchObject({ code: '57014' });
});
