import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { conformanceChecks, type CheckName } from '../../src/conformance/checks.js';
import type { Subject } from '../../src/conformance/subject.js';
import { manualPage } from '../support/manual.js';
import { startSluice, type TestSluice } from '../support/sluice.js';

/** A table in memory that has the one fault that its option names. */
const FAULTY = `
import { optional, required, text } from 'sluice-sql';
const places = new Map();
export default {
  kind: 'table', name: 'faulty', summary: 'Has a fault',
  options: { place: required(text, 'Where the rows are.'), fault: optional(text, 'What it does wrong.') },
  async insert({ options, columns }, request) {
    const stored = places.get(options.place) ?? [];
    for await (const rows of request.rows(columns)) stored.push(...rows);
    places.set(options.place, stored);
  },
  async aggregate({ options: { fault } }) {
    return fault === 'loses groups' ? { parts: [] } : undefined;
  },
  async divide({ options: { fault } }) {
    const starts = fault === 'cuts out of order' ? ['0', '60', '30'] : ['0', '30', '60'];
    return [{ column: 'id', pieces: starts.map((from) => ({ from, size: 1 })) }];
  },
  async scan({ options: { place, fault }, columns }, request) {
    let rows = places.get(place) ?? [];
    if (fault === 'trims') rows = rows.map((row) => row.map((value) => value?.trim() ?? null));
    if (fault === 'ignores OR' && request.predicate.kind === 'or') rows = [];
    if (fault === 'stops early') rows = rows.slice(0, request.limit);
    if (fault === 'cuts lists' && request.predicate.kind === 'in') rows = rows.slice(0, 2);
    if (fault === 'ignores the order') rows = rows.slice(0, request.top?.count);
    rows = rows.map((row) => request.columns.map(({ name }) => row[columns.findIndex((each) => each.name === name)]));
    return { parts: [{ kind: 'rows', name: place, async *read() { yield { rows, bytes: rows.length }; } }] };
  },
};`;

const manual = manualPage('writing-a-connector.md');
let project: string;
let sluice: TestSluice;

beforeAll(async () => {
  project = mkdtempSync(path.join(tmpdir(), 'connector-project-'));
  mkdirSync(path.join(project, 'node_modules'));
  symlinkSync(path.resolve('.'), path.join(project, 'node_modules/sluice-sql'));
  symlinkSync(path.resolve('node_modules/pg'), path.join(project, 'node_modules/pg'));
  for (const [name, code] of Object.entries({ ...manual.files, 'faulty.mjs': FAULTY }))
    writeFileSync(path.join(project, name), code);
  sluice = await startSluice({
    args: ['memory', 'squares', 'planets', 'faulty'].flatMap((name) => [
      '--plugin',
      path.join(project, `${name}.mjs`),
    ]),
  });
});

afterAll(async () => {
  await sluice.stop();
  rmSync(project, { recursive: true });
});

it("loads the manual's connectors, which give the rows that it shows", () =>
  manual.expectShownRows(sluice.query));

it("passes the manual's connector, run from the package under Node's own test runner", async () => {
  const env = { DATABASE_URL: `postgres://sluice:${sluice.password}@127.0.0.1:${sluice.port}/sluice` };
  const { stdout } = await promisify(execFile)(process.execPath, ['--test-reporter=tap', 'conformance.mjs'], {
    cwd: project,
    env,
  }).catch((failure) => failure);
  expect(stdout).toMatch(/# pass 10\n# fail 0\n/);
});

const faulty = (fault: string): Subject => ({
  query: sluice.query,
  newPlace: (place) => ({ connector: 'faulty', options: { place, fault } }),
});

it.each<[string, CheckName, RegExp]>([
  ['trims', 'reads every value', /SELECT \*: .* row 2 is \["2",""/],
  ['trims', 'writes every value', /after INSERT/],
  ['ignores OR', 'pushdown keeps answers', /pushdown on, WHERE .*: 0 rows came/],
  ['stops early', 'limit gives enough', /id > 90 LIMIT 1 gave \[\]/],
  ['cuts lists', 'joins, tops and groups keep answers', /IN \(SELECT/],
  ['ignores the order', 'joins, tops and groups keep answers', /LIMIT 5/],
  ['cuts out of order', 'splits cover each row once', /in the splits/],
  ['loses groups', 'joins, tops and groups keep answers', /GROUP BY/],
  ['pushes nothing', 'selective filter moves less', /moved 96 bytes, and 96 without/],
])('catches a connector that %s by "%s"', async (fault, check, message) => {
  await expect(
    conformanceChecks(faulty(fault))
      .find(({ name }) => name === check)
      ?.run(),
  ).rejects.toThrow(message);
});

it('skips only what is named, and refuses a name that it does not have', () => {
  const checks = conformanceChecks({ ...faulty(''), skip: { 'writes every value': 'read-only' } });
  expect(checks.filter(({ skipped }) => skipped)).toMatchObject([
    { name: 'writes every value', skipped: 'read-only' },
  ]);
  expect(() => conformanceChecks({ ...faulty(''), skip: { nothing: 'x' } as Subject['skip'] })).toThrow(
    'no check "nothing"',
  );
});
