import { readdirSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { definitionsOf } from '../../../src/dialect/functions/library.js';
import { isMissingFunction } from '../../../src/dialect/functions/postgres-functions.js';
import { NativeFunctions } from '../../../src/engine/native-functions.js';
import { openDatabase } from '../../../src/session/open-database.js';
import { seededRandom } from '../../support/seeded-random.js';
import { startBoth, type BothServers } from './both-servers.js';
import { difference } from './difference.js';
import { DATE_GENERATORS } from './generate-dates.js';
import { generateExpression } from './generate-expression.js';
import { TEXT_GENERATORS } from './generate-text.js';
import { readStatements } from './read-statements.js';
import { FUNCTION_CALLS, OPERATOR_CALLS } from './signatures.js';

const REFUSED = '0A000';

/** `DIALECT_SEED` and `DIALECT_EXPRESSIONS` make a longer search of it. */
const SEED = Number(process.env.DIALECT_SEED ?? 1);
const EXPRESSIONS = Number(process.env.DIALECT_EXPRESSIONS ?? 600);

let both: BothServers;

beforeAll(async () => {
  both = await startBoth();
});
afterAll(() => both.stop());

const listsIn = (folder: string) => readdirSync(new URL(folder, import.meta.url));
const statementsOf = (path: string) => readStatements(new URL(path, import.meta.url));

/** What `judge` has to say of each statement's two outcomes. */
async function faultsIn(statements: readonly string[], judge: typeof difference) {
  const faults: string[] = [];
  for (const sql of statements) faults.push(judge(sql, ...(await both.run(sql))) ?? '');
  return faults.filter(Boolean).join('\n');
}

const unlessRefused: typeof difference = (sql, postgres, sluice) =>
  'error' in sluice && sluice.error === REFUSED ? undefined : difference(sql, postgres, sluice);

describe('Sluice agrees with PostgreSQL', () => {
  test.for(listsIn('agreed'))('on %s', async (list) => {
    expect(await faultsIn(statementsOf(`agreed/${list}`), difference)).toBe('');
  });

  test('on generated expressions', async () => {
    const random = seededRandom(SEED);
    const statements = Array.from({ length: EXPRESSIONS }, () => generateExpression(random));
    // Which of several faults in a statement comes to light is up to each server's planner.
    const judge: typeof difference = (sql, postgres, sluice) =>
      'error' in postgres &&
      postgres.error.startsWith('22') &&
      (!('error' in sluice) || sluice.error.startsWith('22'))
        ? undefined
        : difference(sql, postgres, sluice);
    expect(await faultsIn(statements, judge)).toBe('');
  });

  test.for([
    ...Object.entries(TEXT_GENERATORS).map(([name, generate]) => ({ name, generate, zone: 'UTC' })),
    ...['UTC', 'America/New_York', 'Australia/Lord_Howe'].flatMap((zone) =>
      Object.entries(DATE_GENERATORS).map(([name, generate]) => ({ name, generate, zone })),
    ),
  ])('on generated $name in $zone', async ({ generate, zone }) => {
    const random = seededRandom(SEED + zone.length);
    const statements = Array.from({ length: EXPRESSIONS / (zone === 'UTC' ? 6 : 20) }, () =>
      generate(random),
    );
    expect(await faultsIn([`SET TIME ZONE '${zone}'`, ...statements, 'RESET TIME ZONE'], difference)).toBe(
      '',
    );
  });
});

describe('Sluice refuses what it cannot match', () => {
  test.for(listsIn('refused'))('in %s', async (list) => {
    const judge: typeof difference = (sql, postgres, sluice) => {
      if ('error' in postgres) return `${sql}\n  fails on PostgreSQL: ${postgres.message}`;
      return 'error' in sluice && sluice.error === REFUSED
        ? undefined
        : `${sql}\n  gives ${JSON.stringify(sluice)}`;
    };
    const isSetting = (sql: string) => /^(SET|RESET|BEGIN|ROLLBACK)\b/.test(sql);
    const statements = statementsOf(`refused/${list}`);
    expect(
      await faultsIn(statements, (sql, ...outcomes) =>
        (isSetting(sql) ? difference : judge)(sql, ...outcomes),
      ),
    ).toBe('');
  });
});

test("no function of DuckDB's answers to a name of PostgreSQL's", async () => {
  const scratchDirectory = await mkdtemp(join(tmpdir(), 'sluice-natives-'));
  const database = await openDatabase({ file: ':memory:', scratchDirectory });
  const { names } = await NativeFunctions.load(database);
  await database.close();
  await rm(scratchDirectory, { recursive: true });
  const { rows } = await both.postgres.query(
    'SELECT DISTINCT proname FROM pg_proc WHERE proname = ANY ($1)',
    [names],
  );
  const shared: string[] = rows.map(({ proname }) => proname);
  expect(shared).toContain('abs');
  expect(shared.filter((name) => !definitionsOf(name) && !isMissingFunction(name))).toEqual([]);
});

describe("on Sluice's types, each of PostgreSQL's", () => {
  test.for([
    ['functions', FUNCTION_CALLS],
    ['operators', OPERATOR_CALLS],
  ])('%s has the same type and treats NULL alike, or is refused', async ([, query]) => {
    const { rows } = await both.postgres.query(query);
    expect(rows.length).toBeGreaterThan(200);
    expect(
      await faultsIn(
        rows.map(({ sql }) => sql),
        unlessRefused,
      ),
    ).toBe('');
  });
});
