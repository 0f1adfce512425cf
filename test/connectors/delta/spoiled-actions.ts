import type { Random } from '../../support/seeded-random.js';
import { field, metaData, protocol, struct } from './delta-tables.js';

export const ODD_VALUES = [
  undefined,
  null,
  true,
  0,
  -1,
  1.5,
  1e300,
  '',
  'x',
  '\0',
  '%',
  'decimal(99,99)',
  [],
  [null],
  {},
];
const FIELDS = [
  field('n', 'long'),
  field('day', 'date'),
  field('price', 'decimal(5,2)'),
  field('more', struct(field('list', { type: 'array', elementType: 'string', containsNull: true }))),
  field('map', { type: 'map', keyType: 'string', valueType: 'long', valueContainsNull: true }),
];
const ADD = {
  path: 'a.parquet',
  modificationTime: 0,
  dataChange: true,
  partitionValues: { day: '2024-01-01' },
  stats: JSON.stringify({ numRecords: 3, minValues: { n: 0 }, maxValues: { n: 2 }, nullCount: { n: 0 } }),
};

/** A sound commit, with one file of this size that holds three rows. */
export const actionsOf = (size: number) => [
  protocol(['deletionVectors']),
  metaData(FIELDS, { 'delta.appendOnly': 'false', 'delta.columnMapping.mode': 'none' }, ['day']),
  { add: { ...ADD, size } },
  {
    remove: {
      path: 'b',
      deletionVector: { storageType: 'i', pathOrInlineDv: '', sizeInBytes: 0, cardinality: 0 },
    },
  },
  { txn: { appId: 'a', version: 1 } },
];

/** A copy with one member replaced, at any depth, also within a text that holds JSON. */
export function spoiled<Value>(value: Value, random: Random, isTop = true): Value {
  if (typeof value === 'string' && value.startsWith('{') && random.below(9) > 0)
    return JSON.stringify(spoiled(JSON.parse(value), random)) as Value;
  const keys = typeof value === 'object' && value ? Object.keys(value) : [];
  if (keys.length === 0 || (!isTop && random.below(9) === 0)) return random.pick(ODD_VALUES) as Value;
  const key = random.pick(keys) as keyof Value;
  return Object.assign(structuredClone(value as object), {
    [key]: spoiled(value[key], random, false),
  }) as Value;
}
