import assert from 'node:assert/strict';
import { quoteText } from '../duckdb-sql/quote.js';
import { assertSameRows } from './assert-same-rows.js';
import { randomPredicate } from './random-predicate.js';
import type { Trial } from './trial.js';

export const DEFAULT_PREDICATES = 40;

export async function readsEveryValue(trial: Trial): Promise<void> {
  await trial.fill();
  for (const columns of [undefined, ...trial.columns.map(({ name }) => name)]) {
    const expected = await trial.select(trial.copy, 'true', columns);
    assertSameRows(await trial.select(trial.table, 'true', columns), expected, `SELECT ${columns ?? '*'}`);
  }
  assertSameRows(
    await trial.query(`SELECT count(*) FROM ${trial.table}`),
    [[`${trial.rows.length}`]],
    'count(*)',
  );
}

export async function pushdownKeepsAnswers(trial: Trial): Promise<void> {
  await trial.fill();
  const length = trial.subject.predicates ?? DEFAULT_PREDICATES;
  const predicates = Array.from({ length }, () => randomPredicate(trial.columns, trial.random));
  const compare = async (setting: string): Promise<void> => {
    for (const predicate of predicates) {
      const expected = await trial.select(trial.copy, predicate, 'id');
      assertSameRows(
        await trial.select(trial.table, predicate, 'id'),
        expected,
        `pushdown ${setting}, WHERE ${predicate}`,
      );
    }
  };
  await compare('on');
  await trial.without('pushdown', () => compare('off'));
}

export async function selectiveFilterMovesLess(trial: Trial): Promise<void> {
  await trial.fill();
  const column = trial.subject.pruningColumn?.name ?? 'id';
  const [[least] = []] = await trial.query(`SELECT min(${column}) FROM ${trial.table}`);
  const statement = `SELECT * FROM ${trial.table} WHERE ${column} = ${quoteText(least ?? '')}`;
  const bytes = async (): Promise<number> => {
    const [[json] = []] = await trial.query(`EXPLAIN (ANALYZE, FORMAT JSON) ${statement}`);
    const [{ Scans }] = JSON.parse(json ?? '') as [{ Scans: { Bytes: number }[] }];
    return Scans.reduce((sum, scan) => sum + scan.Bytes, 0);
  };
  const [pushed, all] = await trial.without(
    'cache',
    async () => [await bytes(), await trial.without('pushdown', bytes)] as const,
  );
  assert.ok(pushed < all, `${statement} moved ${pushed} bytes, and ${all} without pushdown`);
}

export async function limitGivesEnough(trial: Trial): Promise<void> {
  await trial.fill();
  // No source can filter by the last condition, so a limit that it applies too early shows.
  for (const condition of ['true', 'id > 90', 'id % 10 = 3']) {
    const all = (await trial.select(trial.copy, condition, 'id')).map(([id]) => id);
    for (const limit of [0, 1, 5, 1000]) {
      const statement = `SELECT id FROM ${trial.table} WHERE ${condition} LIMIT ${limit}`;
      const ids = (await trial.query(statement)).map(([id]) => id);
      const good = new Set(ids.filter((id) => all.includes(id)));
      const wanted = Math.min(limit, all.length);
      assert.ok(ids.length === wanted && good.size === wanted, `${statement} gave [${ids.join()}]`);
    }
  }
}

export async function refusesWrongOption(trial: Trial): Promise<void> {
  await assert.rejects(
    trial.register(trial.table, { no_such_option: 'x' }),
    /unknown option "no_such_option"/,
  );
  await assert.rejects(trial.query(`SELECT 1 FROM ${trial.table}`), /does not exist/);
}
