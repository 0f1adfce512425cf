import { describe, expect, test } from 'vitest';
import { parseOptions } from '../../src/connectors/api/parse-options.js';
import {
  and,
  or,
  type Comparison,
  type Constant,
  type Predicate,
} from '../../src/connectors/api/predicate.js';
import { cassandraOptions } from '../../src/connectors/cassandra/cassandra-options.js';
import { chooseOrder } from '../../src/connectors/cassandra/read/choose-order.js';
import { chooseRestrictions } from '../../src/connectors/cassandra/read/choose-restrictions.js';
import type { Restriction } from '../../src/connectors/cassandra/read/restrictions.js';
import { tokenRanges } from '../../src/connectors/cassandra/read/token-ranges.js';
import { bindColumns, describeColumns } from '../../src/connectors/cassandra/schema/bind-columns.js';
import { parseCqlType } from '../../src/connectors/cassandra/schema/cql-type.js';
import { plannedSchema } from '../../src/connectors/cassandra/schema/manage-tables.js';
import type { CqlColumn, TableSchema } from '../../src/connectors/cassandra/schema/table-schema.js';
import { encodeValue } from '../../src/connectors/cassandra/values/encode-value.js';

/** From the partition key, the clustering key and the other columns, such as `a int desc, b text indexed`. */
function schemaOf(...groups: string[]): TableSchema {
  const roles: CqlColumn['role'][] = ['partition_key', 'clustering', 'regular'];
  const columns = groups.flatMap((group, index) =>
    group.split(', ').map((definition) => {
      const [name, type, mark] = definition.split(' ');
      return {
        name,
        type: parseCqlType(type),
        role: roles[index],
        descending: mark === 'desc',
        isIndexed: mark === 'indexed',
      };
    }),
  );
  return { name: 't', columns };
}

type Value = number | string | bigint;

function constantOf(value: Value): Constant {
  if (typeof value === 'bigint') return { kind: 'instant', value };
  return typeof value === 'string' ? { kind: 'text', value } : { kind: 'decimal', value: String(value) };
}

const is = (column: string, operator: Comparison, value: Value): Predicate => ({
  kind: 'compare',
  column,
  operator,
  value: constantOf(value),
});
const among = (column: string, values: Value[]): Predicate => ({
  kind: 'in',
  column,
  values: values.map(constantOf),
});
const like = (column: string, pattern: string, ignoreCase = false): Predicate => ({
  kind: 'like',
  column,
  pattern,
  ignoreCase,
});
const numbers = (length: number) => Array.from({ length }, (_, index) => index);
const shown = (terms: readonly Restriction[]) =>
  terms.map((term) => term.text.replaceAll('"', '').replace('?', term.shown)).join(' AND ');

/** The WHERE of each SELECT. */
function sent(schema: TableSchema, ...conditions: Predicate[]) {
  const { partitions, common } = chooseRestrictions(
    and(conditions),
    schema,
    bindColumns(describeColumns(schema), schema),
  );
  return partitions?.map((own) => shown([...own, ...common])) ?? `all: ${shown(common)}`;
}

describe('the partition key', () => {
  const schema = schemaOf('a int, b text', 'c int');

  test('needs values for all of its columns', () => {
    expect(sent(schema, is('a', '=', 1), is('b', '=', "it's"))).toEqual(["a = 1 AND b = 'it''s'"]);
    expect(sent(schema, is('a', '=', 1), is('c', '=', 2))).toBe('all: ');
    expect(sent(schema, is('a', '=', 1), is('b', '>', 'x'))).toBe('all: ');
    expect(sent(schema, is('b', '=', 'x'), or([is('a', '=', 1), is('c', '=', 2)]))).toBe('all: ');
  });

  test('names each partition once, and only those that can exist', () => {
    const twice: Predicate = {
      kind: 'in',
      column: 'a',
      values: ['1', '1.0'].map((value) => ({ kind: 'decimal', value })),
    };
    expect(sent(schemaOf('a int'), twice)).toHaveLength(1);
    expect(sent(schemaOf('a tinyint'), among('a', [1, 2, 1.5, 128]), among('a', [2, 3, 1.5, 128]))).toEqual([
      'a = 2',
    ]);
    expect(sent(schemaOf('a text'), among('a', ['', 'x'.repeat(65_536)]))).toEqual([]);
    expect(sent(schema, is('a', '=', 1), is('b', '=', ''))).toEqual(["a = 1 AND b = ''"]);
  });

  test('takes a long list by IN, on its last column alone', () => {
    const selects = sent(schemaOf('a int, b int'), among('a', [7, 8]), among('b', numbers(1010)));
    expect(selects).toHaveLength(2 * 51);
    expect(selects[0]).toBe(`a = 7 AND b IN (${numbers(20).join(', ')})`);
    expect(sent(schemaOf('a int'), among('a', numbers(50_000)))).toHaveLength(2500);
    expect(sent(schemaOf('a int, b int'), among('a', numbers(200)), among('b', numbers(200)))).toBe('all: ');
  });

  test("is not used where Cassandra's equality is another", () => {
    expect(sent(schemaOf('a decimal'), is('a', '=', 1))).toBe('all: ');
    expect(sent(schemaOf('a text'), is('a', '=', 7))).toBe('all: ');
  });
});

describe('clustering columns', () => {
  const schema = schemaOf('k int', 'a text, b int desc, c timestamp', 'n int');
  const within = (...conditions: Predicate[]) =>
    String(sent(schema, is('k', '=', 1), ...conditions)).replace(/k = 1( AND )?/, '');

  test('take equalities, and then one range or list', () => {
    expect(within(is('a', '=', 'x'), is('b', '>', 1), is('b', '<=', 5), is('c', '=', 0n))).toBe(
      "a = 'x' AND b > 1 AND b <= 5",
    );
    expect(within(among('a', ['x', 'y']), is('b', '=', 1))).toBe("a IN ('x', 'y')");
    expect(within(is('b', '=', 1), is('n', '=', 1))).toBe('');
    expect(within(is('a', '<>', 'x'), is('b', '=', 1))).toBe('');
  });

  test('never get two restrictions of a kind', () => {
    expect(within(is('a', '=', 'x'), is('a', '>', 'b'))).toBe("a = 'x'");
    expect(within(is('a', '>=', 'x'), is('a', '>', 'x'), is('a', '>', 'b'))).toBe("a > 'x'");
    expect(sent(schema, is('k', '=', 1), is('a', '=', 'x'), is('a', '=', 'y'))).toEqual([]);
  });

  test('get the range that covers an OR, a long list or a prefix', () => {
    expect(within(or([is('a', '<', '\uffff'), is('a', '=', '😀')]))).toBe("a <= '😀'");
    expect(within(or([is('a', '<', 'c'), is('a', '>', 'x')]))).toBe('');
    expect(within(is('a', '=', 'x'), among('b', numbers(101)))).toBe("a = 'x' AND b >= 0 AND b <= 100");
    expect(within(like('a', 'a\\%b_c%'))).toBe("a >= 'a%b' AND a < 'a%c'");
    expect(within(like('a', '\ud7ff%'))).toBe("a >= '\ud7ff' AND a < '\ue000'");
    expect(within(like('a', 'ab%', true))).toBe('');
  });

  test('get bounds in whole milliseconds that admit the same rows', () => {
    expect(within(is('a', '=', 'x'), is('b', '=', 1), is('c', '>=', -500n), is('c', '<', 1500n))).toBe(
      "a = 'x' AND b = 1 AND c > '1969-12-31 23:59:59.999+00' AND c <= '1970-01-01 00:00:00.001+00'",
    );
  });

  test('get no range of UUIDs', () => {
    const id = '50554d6e-29bb-11e5-b345-feff819cdc9f';
    const timed = schemaOf('k int', 'a timeuuid');
    expect(sent(timed, is('k', '=', 1), is('a', '>', id))).toEqual(['k = 1']);
    expect(sent(timed, is('k', '=', 1), is('a', '=', id))).toEqual([`k = 1 AND a = '${id}'`]);
  });

  test('give a top in their order or its reverse, within single partitions', () => {
    const columns = describeColumns(schema);
    const bindings = bindColumns(columns, schema);
    const orderFor = (keys: string, ...conditions: Predicate[]) => {
      const order = keys.split(', ').map((key) => ({
        column: columns.find(({ name }) => name === key[0])!,
        descending: key.endsWith('desc'),
        nullsFirst: false,
      }));
      return chooseOrder(
        { order, count: 1 },
        chooseRestrictions(and(conditions), schema, bindings),
        schema,
        bindings,
      );
    };
    const one = is('k', '=', 1);
    expect(orderFor('a, b desc', one)).toBe('"a" ASC');
    expect(orderFor('a desc, b', one)).toBe('"a" DESC');
    expect(orderFor('b', one, is('a', '=', 'x'))).toBe('"a" DESC');
    for (const keys of ['a, b', 'b', 'a, n']) expect(orderFor(keys, one)).toBeUndefined();
    expect(orderFor('a')).toBeUndefined();
    expect(orderFor('a', among('k', numbers(9)))).toBeUndefined();
  });
});

test('another column needs an index and one value', () => {
  const schema = schemaOf('k int', 'c int', 'a text indexed, b int indexed, n int');
  expect(sent(schema, is('a', '=', 'x'), is('b', '=', 1), is('n', '=', 1))).toBe("all: a = 'x'");
  expect(sent(schema, among('a', ['x', 'y']), is('b', '>', 1))).toBe('all: ');
  expect(sent(schema, is('a', '=', ''))).toBe('all: ');
  expect(sent(schema, is('k', '=', 1), is('a', '=', 'x'))).toEqual(['k = 1']);
});

test('token ranges leave no gap', () => {
  const ranges = (predicate) => tokenRanges(schemaOf('a int, b int'), 3, predicate).map(shown);
  expect(ranges({ kind: 'true' })).toEqual([
    'token(a, b) < -3074457345618258602',
    'token(a, b) >= -3074457345618258602 AND token(a, b) < 3074457345618258603',
    'token(a, b) >= 3074457345618258603',
  ]);
  expect(ranges({ kind: 'and', operands: [is('_token', '>=', 0), is('_token', '<', 29)] })).toEqual([
    'token(a, b) >= 0 AND token(a, b) < 10',
    'token(a, b) >= 10 AND token(a, b) < 20',
    'token(a, b) >= 20 AND token(a, b) < 29',
  ]);
  const first = ranges({ kind: 'or', operands: [{ kind: 'null', column: '_token' }, is('_token', '<', -5)] });
  expect([first[0], first[2]]).toEqual([expect.not.stringContaining('>'), expect.stringMatching(/ < -5$/)]);
});

test("a new table has the options' keys, and its names stay names", () => {
  const columns = describeColumns(schemaOf('a"b int, site text, day date, tags set<text>'));
  const definition = (partition_key: string, clustering_key: string) =>
    plannedSchema(
      parseOptions(cassandraOptions, {
        hosts: 'h',
        keyspace: 'k',
        table: 't',
        partition_key,
        clustering_key,
      }),
      columns,
    ).definition;
  expect(definition('site, a"b', 'day desc')).toBe(
    '("a""b" int, "site" text, "day" date, "tags" frozen<list<text>>, PRIMARY KEY (("site", "a""b"), "day")) WITH CLUSTERING ORDER BY ("day" DESC)',
  );
  expect(() => definition('site', 'site')).toThrow('is in the key already');
});

test.each([
  ['varint', '128', '0080'],
  ['varint', '-128', '80'],
  ['varint', '-129', 'ff7f'],
  ['decimal', '1e2', 'fffffffe01'],
  ['date', '1970-01-01', '80000000'],
  ['duration', '1 mon 64 days', '02808000'],
  ['inet', '1::', `0001${'0'.repeat(28)}`],
  [
    'map<text, tinyint>',
    '{"__proto__": 1}',
    `0000000100000009${Buffer.from('__proto__').toString('hex')}0000000101`,
  ],
  ['tuple<tinyint, text>', '[1, null]', '0000000101ffffffff'],
])('the %s %s is serialized as %s', (type, text, hex) => {
  expect(encodeValue(text, parseCqlType(type)).toString('hex')).toBe(hex);
});

test.each([
  ['int', '1.5'],
  ['float', '1e39'],
  ['float', '1e-50'],
  ['ascii', 'é'],
  ['date', 'infinity'],
  ['date', '2024-02-30'],
  ['timestamp', '2024-01-01 25:00'],
  ['time', '24:00:00'],
  ['duration', '1 mon -1 days'],
  ['timeuuid', '50554d6e-29bb-41e5-b345-feff819cdc9f'],
  ['vector<int, 2>', '[1]'],
  ['map<int, int>', '{"one": 1}'],
])('the %s %s is refused', (type, text) => {
  expect(() => encodeValue(text, parseCqlType(type))).toThrow(/Cassandra/);
});
