import type { Random } from '../support/seeded-random.js';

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

export const COLUMNS = [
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
  {
    name: 'day',
    type: 'date',
    family: 'time',
    values: [...TIMES.map((time) => time.slice(0, 10)), 'infinity'],
  },
  { name: 'wall', type: 'timestamp', family: 'time', values: TIMES },
  { name: 'instant', type: 'timestamptz', family: 'time', values: TIMES.map((time) => `${time}+00`) },
  { name: 'word', type: 'text', family: 'text', values: WORDS },
  { name: 'code', type: 'char(3)', family: 'text', values: ['a', 'a  ', 'ab '] },
  { name: 'yes', type: 'boolean', family: 'truth', values: ['true', 'false'] },
] as const;

export const FAMILIES = {
  number: {
    casts: ['bigint', 'numeric', 'numeric(20,0)', 'real', 'float8'],
    constants: ['-3', '-2.5', '0.1', '2', '2.5', '16777216', '9007199254740992'],
  },
  time: { casts: ['date', 'timestamp', 'timestamptz'], constants: TIMES.map((time) => `'${time}'`) },
  text: { casts: ['text', 'varchar(1)'], constants: WORDS.map((word) => `'${word}'`) },
  truth: { casts: ['boolean'], constants: ['true', 'false'] },
};

/** `table` qualifies its columns, as `a.` does. */
export function conditionOf(random: Random, depth: number, table = ''): string {
  const inner = () => `(${conditionOf(random, depth - 1, table)})`;
  if (depth > 0 && random.below(3) > 0) {
    return random.pick([
      () => `${inner()} AND ${inner()}`,
      () => `${inner()} OR ${inner()}`,
      () => `NOT ${inner()}`,
      () => `${inner()} IS ${random.pick(['', 'NOT'])} ${random.pick(['TRUE', 'FALSE'])}`,
    ])();
  }
  const { name: bare, family } = random.pick(COLUMNS);
  const name = table + bare;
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

export const COLUMN_LIST = `id int, ${COLUMNS.map(({ name, type }) => `${name} ${type}`).join(', ')}`;

/** As the connector `exact` reads them. */
export function awkwardRows(random: Random, length: number): string {
  const rows = Array.from({ length }, (_, id) => ({
    id: String(id),
    ...Object.fromEntries(COLUMNS.map(({ name, values }) => [name, random.pick([...values, null])])),
  }));
  return JSON.stringify(rows);
}
