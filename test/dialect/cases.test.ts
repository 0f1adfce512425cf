import { existsSync, readFileSync } from 'node:fs';
import type pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startSluice, type TestSluice } from '../support/sluice.js';
import { areClose, outcomeOf, type Answer, type Outcome } from './outcome.js';

const FOLDER = new URL('../../../shared/dialect/', import.meta.url);
const isPresent = existsSync(FOLDER);
if (!isPresent) console.warn(`Skipping PostgreSQL's recorded answers: ${FOLDER.pathname} is absent.`);

const NUMBER_TYPES = [700, 701, 1700];

const read = (name: string) => readFileSync(new URL(name, FOLDER), 'utf8');
const cases: (Outcome & { sql: string })[] = isPresent
  ? read('cases.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
  : [];

describe.skipIf(!isPresent)("PostgreSQL's recorded answers", () => {
  let sluice: TestSluice;
  let client: pg.Client;

  beforeAll(async () => {
    sluice = await startSluice();
    client = await sluice.connect();
    await client.query(read('setup.sql'));
  });
  afterAll(() => sluice.stop());

  test.for(cases)('$sql', async ({ sql, ...expected }) => {
    const actual = await outcomeOf(client, sql);
    expect(
      'rows' in expected && 'rows' in actual ? withCloseNumbers(actual, expected) : actual,
    ).toMatchObject(expected);
  });
});

/** The answer, with the expected text for each number that is close enough to it. */
function withCloseNumbers(actual: Answer, expected: Answer): Answer {
  const rows = actual.rows.map((row, index) =>
    row.map((value, column) => {
      const wanted = expected.rows[index]?.[column];
      return NUMBER_TYPES.includes(expected.types[column]) && value && wanted && areClose(wanted, value)
        ? wanted
        : value;
    }),
  );
  return { ...actual, rows };
}
