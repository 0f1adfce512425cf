import { describe, expect, test } from 'vitest';
import { FIXTURE_COLUMNS } from '../../src/conformance/fixture.js';
import { randomPredicate } from '../../src/conformance/random-predicate.js';
import { Random } from '../../src/conformance/random.js';
import { quoteText } from '../../src/duckdb-sql/quote.js';
import type { TestSluice } from './sluice.js';
import { expectEvenSplits } from './splits.js';
import { storeTables, withClause, type Options } from './store-tables.js';

const { CONFORMANCE_SEED = '1', CONFORMANCE_PREDICATES = '8' } = process.env;

/**
 * What holds for every source whose rows have a partition key and perhaps a second key within it. `placeOf` gives the
 * options, but for `partition_key`, of a table that does not exist yet.
 */
export function describeKeyedTables(
  sluice: TestSluice,
  connector: string,
  placeOf: (name: string, secondKey?: string) => Options,
  keyColumns = ['label', 'big', 'day', 'moment'],
) {
  const { query } = sluice;
  const { table } = storeTables(sluice, connector, {});
  let places = 0;
  const newPlace = (secondKey?: string) => ({
    ...placeOf(`keyed_${++places}`, secondKey),
    partition_key: 'id',
  });
  const rows = async (name: string) =>
    (await query(`SELECT * FROM ${name} ORDER BY 1, 2`)).map((row) => row.join(':')).join(' ');

  describe(`keyed tables of ${connector}`, () => {
    test.each(keyColumns)('conditions on keys like %s keep answers', async (like) => {
      const fixture = FIXTURE_COLUMNS.find(({ name }) => name === like)!;
      const columns = [
        { ...fixture, name: 'id', values: fixture.values.slice(0, 4) },
        { ...fixture, name: 'step' },
      ];
      const [ids, steps] = columns.map(({ values, type }) =>
        values.map((value) => `${quoteText(value)}::${type}`),
      );
      const copy = `copy_${like}`;
      await query(`CREATE TEMP TABLE ${copy} AS SELECT * FROM unnest(ARRAY[${ids}]) id, unnest(ARRAY[${steps}]) step
        WHERE id::text <> '' AND step::text <> ''`);
      const name = await table(newPlace('step'), `id ${fixture.type}, step ${fixture.type}`);
      await query(`INSERT INTO ${name} SELECT * FROM ${copy}`);

      const random = new Random(Number(CONFORMANCE_SEED));
      for (let round = 0; round < Number(CONFORMANCE_PREDICATES); round++) {
        const partitions = `id IN (${Array.from({ length: 1 + random.below(3) }, () => random.pick(ids))})`;
        const tests = [randomPredicate(columns.slice(1), random, 1), randomPredicate(columns, random, 1)];
        const condition = [partitions, ...tests.slice(0, 1 + random.below(2))].join(' AND ');
        const order = random.pick(['step, id', 'step DESC, id', 'step LIMIT 3', 'step DESC LIMIT 2']);
        const select = (from: string) =>
          query(
            `SELECT ${order.includes('id') ? '*' : 'step'} FROM ${from} WHERE ${condition} ORDER BY ${order}`,
          );
        expect(await select(name), `${condition} ORDER BY ${order}`).toEqual(await select(copy));
      }
    });

    test('splits go by the hash of the key, also beside a condition on the key', async () => {
      const name = await table({ ...newPlace(), segments: undefined }, 'id int, note text');
      await query(`INSERT INTO ${name} SELECT n FROM generate_series(1, 300) AS n`);
      const splits = await expectEvenSplits(sluice, name, { count: 3, total: 300, slack: 0.3 });
      const each = splits.map(
        ({ predicate }) => `SELECT id FROM ${name} WHERE id IN (1, 2, 3) AND ${predicate}`,
      );
      expect(await query(`${each.join(' UNION ALL ')} ORDER BY 1`)).toEqual([['1'], ['2'], ['3']]);
    });

    test('INSERT replaces the row that has its key, also within a transaction', async () => {
      const name = await table(newPlace(), 'id int, note text');
      await query(`INSERT INTO ${name} VALUES (1, 'a'), (2, 'b'), (1, 'c')`);
      await query(`BEGIN; INSERT INTO ${name} VALUES (2, NULL), (3, 'd')`);
      expect(await rows(name)).toBe('1:c 2: 3:d');
      await query('COMMIT');
      await expect(query(`INSERT INTO ${name} VALUES (4, 'e'), (NULL, 'f')`)).rejects.toMatchObject({
        code: '23502',
      });
      expect(await rows(name)).toBe('1:c 2: 3:d');
    });

    test('UPDATE, DELETE and TRUNCATE take any condition, and change no key', async () => {
      const place = newPlace('step');
      const name = await table(place, 'id int, step int, n int');
      await query(`INSERT INTO ${name} SELECT n / 2, n % 2, n FROM generate_series(0, 5) n`);
      await query(
        `DELETE FROM ${name} WHERE n % 3 = 0; UPDATE ${name} SET id = id, n = nullif(n, 5) * 10 WHERE n > 1`,
      );
      expect(await rows(name)).toBe('0:1:1 1:0:20 2:0:40 2:1:');
      await expect(
        query(`DELETE FROM ${name} WHERE id = 0; UPDATE ${name} SET step = step + 2`),
      ).rejects.toMatchObject({ code: '0A000' });

      const keyless = await table(place, 'n int');
      await query(`UPDATE ${keyless} SET n = 7 WHERE n = 20; DELETE FROM ${keyless} WHERE n IS NULL`);
      expect(await rows(name)).toBe('0:1:1 1:0:7 2:0:40');
      await expect(query(`INSERT INTO ${keyless} VALUES (1)`)).rejects.toMatchObject({ code: '42703' });

      await query(`TRUNCATE ${name}; INSERT INTO ${name} VALUES (0, 1, 9)`);
      expect(await rows(name)).toBe('0:1:9');
    });

    test('CREATE TABLE AS has four save modes', async () => {
      const place = newPlace();
      const save = async (save_mode: string, values: string) => {
        const name = `saved_${++places}`;
        await query(
          `CREATE TEMP TABLE ${name} (id, note) USING ${connector} ${withClause({ ...place, save_mode })} AS ${values}`,
        );
        return rows(name);
      };
      expect(await save('error', `VALUES (1, 'a')`)).toBe('1:a');
      await expect(save('error', `VALUES (2, 'b')`)).rejects.toMatchObject({ code: '42P07' });
      expect(await save('ignore', `VALUES (2, 'b')`)).toBe('1:a');
      expect(await save('append', `VALUES (2, 'b')`)).toBe('1:a 2:b');
      expect(await save('overwrite', `SELECT id + 1, note FROM saved_${places}`)).toBe('2:a 3:b');
      expect(await save('overwrite', `SELECT 1, 'a' WHERE false`)).toBe('');
      expect(await save('ignore', `VALUES (4, 'd')`)).toBe('4:d');
    });

    test("the source's table is created and dropped by a call", async () => {
      const place = newPlace();
      const name = await table(place, 'id int, note text');
      const call = (procedure: string, on = name) => query(`CALL sluice.${procedure}_source('${on}')`);
      await expect(rows(name)).rejects.toMatchObject({ code: '42P01' });
      await expect(call('create', await table({ ...place, partition_key: 'di' }, 'id int'))).rejects.toThrow(
        'names no column',
      );
      await call('create');
      expect(await rows(name)).toBe('');
      await expect(call('create')).rejects.toMatchObject({ code: '42P07' });
      await call('drop');
      await expect(call('drop')).rejects.toMatchObject({ code: '42P01' });
      const unplanned = await table({ ...place, partition_key: undefined }, 'id int');
      await expect(query(`INSERT INTO ${unplanned} VALUES (1)`)).rejects.toMatchObject({ code: '42P01' });
    });
  });
}
