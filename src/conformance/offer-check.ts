import { assertSameRows } from './assert-same-rows.js';
import type { FixtureColumn } from './fixture.js';
import { DEFAULT_PREDICATES } from './read-checks.js';
import type { Trial } from './trial.js';

/** One more column is tried for this many of the subject's predicates. */
const PREDICATES_PER_COLUMN = 40;

/** Join keys, top-N and aggregates share one check, because filling a place costs more than all of their statements. */
export async function offersKeepAnswers(trial: Trial): Promise<void> {
  await trial.fill();
  const { columns, random, subject } = trial;
  const length = Math.ceil((subject.predicates ?? DEFAULT_PREDICATES) / PREDICATES_PER_COLUMN);
  // Sources are likeliest to have a mind of their own about texts.
  const tried = new Set([
    ...columns.filter(({ name, type }) => name === 'id' || type === 'text').slice(0, 2),
    ...Array.from({ length }, () => random.pick(columns)),
  ]);
  for (const statement of [...tried].flatMap((column) => statementsOf(column, trial))) {
    const expected = await trial.query(statement(trial.copy));
    assertSameRows(await trial.query(statement(trial.table)), expected, statement(trial.table));
  }
}

function statementsOf({ name, type }: FixtureColumn, { copy, random }: Trial): ((table: string) => string)[] {
  const direction = `${random.pick(['ASC', 'DESC'])} NULLS ${random.pick(['FIRST', 'LAST', 'LAST'])}`;
  const extremes = /^(bool|uuid|json)/.test(type) ? '' : `, min(${name}), max(${name})`;
  const [key, ending] = name === 'id' ? ['', 'GROUP BY ()'] : [`${name}, `, 'GROUP BY 1 ORDER BY 1'];
  return [
    (table) =>
      `SELECT id FROM ${table} WHERE ${name} IN (SELECT ${name} FROM ${copy} WHERE id % 9 = 4) ORDER BY id`,
    // No source can apply this filter, so it is asked again for more.
    (table) => `SELECT ${name} FROM ${table} WHERE id % 3 = 1 ORDER BY ${name} ${direction} LIMIT 5`,
    (table) =>
      `SELECT ${key}count(*), count(${name}), sum(id)${extremes} FROM ${table} WHERE id > 7 ${ending}`,
  ];
}
