import { expect } from 'vitest';
import type { FixtureColumn } from '../../../src/conformance/fixture.js';
import { Random } from '../../../src/conformance/random.js';
import { randomPredicate } from '../../../src/conformance/random-predicate.js';
import { quoteText } from '../../../src/duckdb-sql/quote.js';
import type { Subject } from './subject.js';

/** Texts that some collation takes for equal, or sorts in another order than their code points. */
export const CONFUSABLE = [
  '',
  ' ',
  'a',
  'A',
  'a ',
  'a\t',
  'á',
  'b',
  'B',
  'ss',
  'ß',
  'Z',
  '_',
  '?',
  '%',
  '\\',
  "'",
  '€',
  'NULL',
];
export const BEYOND_LATIN = ['K', '\u212a', 'İ', 'i', '\uffee', '😀', '😁'];

/**
 * Fills a remote table that has `id` and the given columns, and expects of seeded filters, tops and groups what a plain
 * table of the same rows gives. DATABASE_TRIALS searches further than a usual run does.
 */
export async function expectSameAnswers(
  { query, register }: Subject,
  remoteTable: string,
  columns: readonly (FixtureColumn & { readonly foreign?: readonly string[] })[],
) {
  const random = new Random(Number(process.env.CONFORMANCE_SEED ?? 1));
  const table = await register(
    { table: remoteTable },
    ['id int', ...columns.map(({ name, type }) => `${name} ${type}`)].join(),
  );
  const rows = Array.from({ length: 80 }, (_, id) => {
    const values = columns.map(({ values }) => values[id] ?? random.pick([...values, null]));
    return `(${[id, ...values.map((value) => (value === null ? 'NULL' : quoteText(value)))].join()})`;
  });
  await query(`INSERT INTO ${table} VALUES ${rows.join()}`);
  await query(`CREATE TEMP TABLE ${table}_copy AS TABLE ${table}`);
  const compare = async (statement: (from: string) => string) =>
    expect(await query(statement(table)), statement(table)).toEqual(await query(statement(`${table}_copy`)));

  const asked = columns.map((column) => ({
    ...column,
    values: [...column.values, ...(column.foreign ?? [])],
  }));
  for (const { name, type, values } of asked) {
    const extremes = /^(bool|uuid)/.test(type) ? '' : `, min(${name}), max(${name})`;
    const total = /int|numeric/.test(type) ? `, sum(${name})` : '';
    const some = values.filter((_, index) => index % 3 === 2 || index === values.length - 1).map(quoteText);
    await compare((from) => `SELECT ${name}, count(*) FROM ${from} GROUP BY 1 ORDER BY 1`);
    await compare((from) => `SELECT count(${name})${extremes}${total} FROM ${from}`);
    await compare((from) => `SELECT count(*) FROM ${from} WHERE ${name} IN (${some.join()})`);
    await compare((from) => `SELECT count(*) FROM ${from} WHERE ${name} = ${some[0]}`);
  }
  // Databases plan a long list in another way than a short one.
  for (const { name, values } of asked.filter(({ type }) => type === 'text').slice(0, 2)) {
    const keys = [
      ...values.filter((_, index) => index % 2),
      ...Array.from({ length: 1100 }, (_, n) => `key ${n}`),
    ];
    await compare((from) => `SELECT count(*) FROM ${from} WHERE ${name} IN (${keys.map(quoteText).join()})`);
  }
  for (let trial = 0; trial < Number(process.env.DATABASE_TRIALS ?? 25); trial++) {
    const filter = randomPredicate([random.pick(asked)], random);
    const order = `${random.pick(asked).name} ${random.pick(['ASC', 'DESC'])} NULLS ${random.pick(['FIRST', 'LAST'])}`;
    await compare((from) => `SELECT count(*), sum(id) FROM ${from} WHERE ${filter}`);
    await compare((from) => `SELECT id FROM ${from} WHERE ${filter} ORDER BY ${order}, id LIMIT 9`);
  }
}
