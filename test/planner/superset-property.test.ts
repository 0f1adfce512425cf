import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seededRandom, type Random } from '../support/seeded-random.js';
import { startSluice, type TestSluice } from '../support/sluice.js';

const TIMES = [
  '1969-12-31 23:59:59.999999',
  '1970-01-01 00:00:00',
  '2024-03-30 12:00:00',
  '2024-03-30 23:30:00',
  '2024-03-31 00:00:00',
  '2024-03-31 01:30:00',
  '2024-04-01 11:00:00',
];
const WORDS = ['', 'a', 'A', 'a ', 'ab', 'a%b', 'a_b', 'a\\b', 'Éa', 'éa', '😀'];

const COLUMNS = [
  { name: 'small', type: 'int', family: 'number', values: ['-3', '0', '2', '3', '16777217'] },
  {
    name: 'big',
    type: 'bigint',
    family: 'number',
    values: ['-3', '2', '9007199254740992', '9007199254740993'],
  },
  {
    name: 'amount',
    type: 'numeric(10,2)',
    family: 'number',
    values: ['-2.50', '0.10', '2.00', '2.49', '2.50'],
  },
  { name: 'single', type: 'real', family: 'number', values: ['0.1', '2.5', '16777216', 'NaN'] },
  { name: 'wide', type: 'float8', family: 'number', values: ['0.1', '-2.5', '2', '1e20', 'NaN'] },
  { name: 'day', type: 'date', family: 'time', values: TIMES.map((time) => time.slice(0, 10)) },
  { name: 'wall', type: 'timestamp', family: 'time', values: TIMES },
  { name: 'instant', type: 'timestamptz', family: 'time', values: TIMES.map((time) => `${time}+00`) },
  { name: 'word', type: 'text', family: 'text', values: WORDS },
  { name: 'code', type: 'char(3)', family: 'text', values: ['a', 'a  ', 'ab '] },
  { name: 'yes', type: 'boolean', family: 'truth', values: ['true', 'false'] },
] as const;

const FAMILIES = {
  number: {
    casts: ['bigint', 'numeric', 'numeric(20,0)', 'real', 'float8'],
    constants: ['-3', '-2.5', '0.1', '2', '2.5', '16777216', '9007199254740992'],
  },
  time: { casts: ['date', 'timestamp', 'timestamptz'], constants: TIMES.map((time) => `'${time}'`) },
  text: { casts: ['text', 'varchar(1)'], constants: WORDS.map((word) => `'${word}'`) },
  truth: { casts: ['boolean'], constants: ['true', 'false'] },
};

function conditionOf(random: Random, depth: number): string {
  const inner = () => `(${conditionOf(random, depth - 1)})`;
  if (depth > 0 && random.below(3) > 0) {
    return random.pick([
      () => `${inner()} AND ${inner()}`,
      () => `${inner()} OR ${inner()}`,
      () => `NOT ${inner()}`,
      () => `${inner()} IS ${random.pick(['', 'NOT'])} ${random.pick(['TRUE', 'FALSE'])}`,
    ])();
  }
  const { name, family } = random.pick(COLUMNS);
  const { casts, constants } = FAMILIES[family];
  const perhapsCast = (sql: string) => (random.below(3) === 0 ? `(${sql})::${random.pick(casts)}` : sql);
  const constant = () => (random.below(30) === 0 ? 'NULL' : perhapsCast(random.pick(constants)));
  const operand = family === 'text' && random.below(4) === 0 ? `lower(${name})` : perhapsCast(name);
  const not = random.pick(['', '', 'NOT']);
  const comparison = () => `${operand} ${random.pick(['=', '<>', '<', '<=', '>', '>='])} ${constant()}`;
  const like = () =>
    `${operand} ${not} ${random.pick(['LIKE', 'ILIKE'])} '${random.text(['a', 'É', 'b', '%', '_', '\\%', '\\\\'], 3)}'`;
  return random.pick([
    comparison,
    comparison,
    family === 'text' ? like : comparison,
    () => `${constant()} ${random.pick(['<', '>='])} ${operand}`,
    () => `${operand} ${not} BETWEEN ${constant()} AND ${constant()}`,
    () => `${operand} ${not} IN (${Array.from({ length: 1 + random.below(7) }, constant).join(', ')})`,
    () => `${operand} IS ${not} DISTINCT FROM ${constant()}`,
    () => `${operand} IS ${not} NULL`,
  ])();
}

let sluice: TestSluice;

beforeAll(async () => {
  sluice = await startSluice({
    args: ['--plugin', fileURLToPath(new URL('exact-connector.js', import.meta.url))],
  });
  const random = seededRandom(1);
  const rows = Array.from({ length: 150 }, (_, id) => ({
    id: String(id),
    ...Object.fromEntries(COLUMNS.map(({ name, values }) => [name, random.pick([...values, null])])),
  }));
  await writeFile(join(sluice.fileRoot, 'rows.json'), JSON.stringify(rows));
  await sluice.query(`
    CREATE TABLE remote (id int, ${COLUMNS.map(({ name, type }) => `${name} ${type}`)}) USING exact WITH (path = 'rows.json');
    CREATE TABLE copy AS TABLE remote`);
});
afterAll(() => sluice.stop());

test.for(['UTC', 'Europe/Oslo', 'Pacific/Pago_Pago'])(
  'a pushed predicate loses no row, in %s',
  async (zone) => {
    const random = seededRandom(zone.length);
    await sluice.query(`SET TIME ZONE '${zone}'`);
    let compared = 0;
    for (let round = 0; round < 100; round++) {
      const condition = conditionOf(random, random.below(3));
      // A cast may fail for some row, and then there is no answer to compare with.
      const expected = await sluice
        .query(`SELECT id FROM copy WHERE ${condition} ORDER BY id`)
        .catch(() => undefined);
      if (!expected) continue;
      expect(await sluice.query(`SELECT id FROM remote WHERE ${condition} ORDER BY id`), condition).toEqual(
        expected,
      );
      compared++;
    }
    expect(compared).toBeGreaterThan(70);
  },
);
