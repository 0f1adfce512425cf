import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type Demo, startDemo } from '../../src/demo/start-demo.js';
import { parseStatements } from '../../src/dialect/parse/parse-statements.js';
import { temporaryFolder } from '../ryft-server/served-folder.js';

async function started(directory: string, now = '2024-03-10T23:59:00Z'): Promise<Demo> {
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.parse(now));
  const demo = await startDemo(directory).finally(() => clock.mockRestore());
  onTestFinished(() => demo.close());
  return demo;
}

async function crimesOf(demo: Demo, query = '(RECORD CONTAINS ?)'): Promise<Record<string, string>[]> {
  const url = /SET url '(http:\/\/127\.0\.0\.1:\d+)'/.exec(demo.setupSql)?.[1];
  const parameters = new URLSearchParams({ query, file: 'crimes/*.pcrime', format: 'xml' });
  return (await (await fetch(`${url}/search?${parameters}`)).json()).results;
}

function slotsOf(demo: Demo): Map<string, string> {
  const folder = path.join(demo.fileRoot, 'tips');
  const textOf = (name: string): string => gunzipSync(readFileSync(path.join(folder, name))).toString();
  return new Map(readdirSync(folder).map((name) => [name, textOf(name)]));
}

test('the crimes are served at the URL in the SQL, and some answer the first query', async () => {
  const demo = await started(temporaryFolder());
  const crimes = await crimesOf(demo);
  expect(new Set(crimes.map(({ ID }) => ID)).size).toBe(5000);
  expect(crimes.filter(({ Date }) => !/^0[1-4]\/\d\d\/2015 \d\d:\d\d:00 [AP]M$/.test(Date!))).toEqual([]);
  const wanted = crimes.filter(
    ({ Date, Description, Arrest }) =>
      Description!.includes('VEHICLE') && Date! > '03/15' && Arrest === 'true',
  );
  expect(wanted.length).toBeGreaterThan(10);
  const query =
    '(RECORD.Description CONTAINS "VEHICLE") AND (RECORD.Date CONTAINS DATE(MM/DD/YYYY >= 03/15/2015))';
  expect(await crimesOf(demo, `${query} AND (RECORD.Arrest EQUALS "true")`)).toEqual(wanted);
});

test('thirty daily slots end today, and every tip is about a crime', async () => {
  const demo = await started(temporaryFolder());
  const slots = slotsOf(demo);
  const names = [...slots.keys()];
  expect([names.length, names[0], names[29]]).toEqual([
    30,
    'tips-2024-02-10.csv.gz',
    'tips-2024-03-10.csv.gz',
  ]);
  const ids = new Set((await crimesOf(demo)).map(({ ID }) => ID));
  for (const text of slots.values()) {
    const [header, ...rows] = text.trimEnd().split('\n');
    expect([header, rows.length]).toEqual(['crime_id,channel,credibility', 100]);
    expect(rows.filter((row) => !ids.has(row.split(',')[0]))).toEqual([]);
  }
  expect(new Set(slots.values()).size).toBe(30);
});

test('a restart keeps what is there and makes what is missing as it was', async () => {
  const directory = temporaryFolder();
  const first = await started(directory);
  const before = slotsOf(first);
  await first.close();
  writeFileSync(path.join(directory, 'ryft/leads/mine.json'), '{"crime_id":1}\n');
  writeFileSync(path.join(directory, 'ryft/crimes/2015.pcrime'), '<rec><ID>7</ID></rec>');
  rmSync(path.join(first.fileRoot, 'tips/tips-2024-03-01.csv.gz'));

  const second = await started(directory, '2024-03-11T00:01:00Z');
  expect(slotsOf(second)).toEqual(new Map([...before, ['tips-2024-03-11.csv.gz', expect.any(String)]]));
  expect(await crimesOf(second)).toMatchObject([{ ID: '7' }]);
  expect(readdirSync(path.join(directory, 'ryft/leads'))).toEqual(['mine.json']);
});

test('the SQL parses, and a folder name stays text in it', async () => {
  const directory = path.join(temporaryFolder(), "it's $& :'ryft_url'");
  mkdirSync(directory);
  const demo = await started(directory);
  const statements = parseStatements(demo.setupSql);
  expect(statements).toHaveLength(7);
  expect(JSON.stringify(statements.at(-1)?.node)).toContain(`"${demo.fileRoot}/tips/*.csv.gz"`);
  expect(parseStatements(demo.queries.join('\n')).flatMap(({ node }) => Object.keys(node))).toEqual([
    'SelectStmt',
    'ExplainStmt',
    'InsertStmt',
  ]);
});
