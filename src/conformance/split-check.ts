import { assertSameRows } from './assert-same-rows.js';
import type { Trial } from './trial.js';

const SPLITS = 3;
const LATE_ROWS = 8;

export async function splitsCoverOnce(trial: Trial): Promise<void> {
  await trial.fill(trial.rows.slice(LATE_ROWS));
  const splits = await trial.query(`SELECT predicate FROM sluice.splits('${trial.table}', ${SPLITS})`);
  if (splits.length > SPLITS)
    throw new Error(`there are ${splits.length} splits, where ${SPLITS} were asked for`);
  await trial.add(trial.rows.slice(0, LATE_ROWS));
  const each = splits.map(([predicate]) => `(${trial.selection(trial.table, predicate ?? 'false')})`);
  const rows = await trial.query(`${each.join(' UNION ALL ')}${each.length > 1 ? ' ORDER BY id' : ''}`);
  assertSameRows(rows, await trial.select(trial.copy), `in the splits ${splits.join(', ')}`);
}
