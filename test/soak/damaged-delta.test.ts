import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { deltaTables } from '../connectors/delta/delta-tables.js';
import { actionsOf, ODD_VALUES, spoiled } from '../connectors/delta/spoiled-actions.js';
import { seededRandom } from '../support/seeded-random.js';
import { startSluice } from '../support/sluice.js';
import { damage } from '../wire/fixtures.js';

const sluice = await startSluice();
afterAll(() => sluice.stop());
const { add, commit, table } = deltaTables(sluice);
const ACTIONS = actionsOf((await add('log', 'a.parquet', 'SELECT range n FROM range(3)')).add.size);

test('no statement on a damaged table fails with an internal error', async () => {
  const random = seededRandom(2);
  const outcomes = new Set<string>();
  for (let round = 0; round < 700; round++) {
    // The schema has the most to spoil.
    const actions =
      round % 3 === 0 ? [spoiled(ACTIONS[1], random), ACTIONS[0], ACTIONS[2]] : spoiled(ACTIONS, random);
    await commit('log', 0, ...actions);
    const outcome = await table('log')
      .then((name) =>
        sluice.query(
          `SELECT count(*) FROM ${name}; SELECT * FROM ${name} WHERE n > 0 AND day > '2020-01-01'`,
        ),
      )
      .then(
        () => '00000 ',
        (error) => `${error.code} ${error.message}`,
      );
    expect.soft(outcome, JSON.stringify(actions)).toMatch(/^(?!XX000)\w{5} /);
    outcomes.add(outcome.slice(0, 5));
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['00000', 'XX001']));
});

test('a damaged pointer to the last checkpoint changes no answer', async () => {
  const random = seededRandom(3);
  await commit('log', 0, ...ACTIONS);
  const name = await table('log');
  const pointer = join(sluice.fileRoot, 'log/_delta_log/_last_checkpoint');
  const texts = [...ODD_VALUES, 7, 2 ** 53 - 1].map((version) => Buffer.from(JSON.stringify({ version })));
  for (const text of [...texts, 'null', ...texts.map((bytes) => damage(bytes, random))]) {
    await writeFile(pointer, text);
    expect(await sluice.query(`SELECT count(*) FROM ${name}`)).toEqual([['3']]);
  }
  await rm(pointer);
});
