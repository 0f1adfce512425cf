import { assertSameRows } from './assert-same-rows.js';
import type { Trial } from './trial.js';

/** A table starts with a few rows, since a source may take an empty place for a missing one. */
const FIRST_ROWS = 2;

export async function writesEveryValue(trial: Trial): Promise<void> {
  const other = await begin(trial);
  for (const table of [trial.table, trial.copy]) await trial.insert(table, trial.rows.slice(FIRST_ROWS));
  assertSameRows(await trial.select(other), await trial.select(trial.copy), 'after INSERT');
}

export async function rollbackSendsNothing(trial: Trial): Promise<void> {
  const other = await begin(trial);
  const before = await trial.select(trial.copy);
  await trial.query('BEGIN');
  await trial.insert(trial.table, trial.rows.slice(FIRST_ROWS));
  assertSameRows(await trial.select(other), before, 'at the source before ROLLBACK');
  await trial.query('ROLLBACK');
  assertSameRows(await trial.select(trial.table), before, 'after ROLLBACK');
}

export async function seesOwnPendingRows(trial: Trial): Promise<void> {
  await begin(trial);
  await trial.query('BEGIN');
  for (const row of trial.rows.slice(FIRST_ROWS, FIRST_ROWS + 3)) {
    for (const table of [trial.table, trial.copy]) await trial.insert(table, [row]);
  }
  const expected = await trial.select(trial.copy, 'id > 1');
  assertSameRows(await trial.select(trial.table, 'id > 1'), expected, 'before COMMIT');
  await trial.query('COMMIT');
  assertSameRows(await trial.select(trial.table, 'id > 1'), expected, 'after COMMIT');
}

/** Gives a second table on the same place, which shows only what has reached the source. */
async function begin(trial: Trial): Promise<string> {
  const other = `${trial.table}_other`;
  await trial.fill(trial.rows.slice(0, FIRST_ROWS));
  await trial.register(other);
  return other;
}
