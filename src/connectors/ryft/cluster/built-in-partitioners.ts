import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { plainDecimal } from '../../../types/plain-decimal.js';
import type { Column } from '../../api/column.js';
import { flag } from '../../api/option-values.js';
import { invalidOption } from '../../api/invalid-option.js';
import { familyOf } from '../records/type-family.js';
import type { Partitioner, Partitioners, PartitionerSetup } from './partitioner.js';
import { possibleKeys, type Keying } from './possible-keys.js';

const INTEGERS = ['int2', 'int4', 'int8'];

/** It runs on from commit to commit, so that small commits are spread too. */
let turn = 0;

export const BUILT_IN_PARTITIONERS: Partitioners = {
  value: (setup) => {
    const keying = { keyOf: canonicalValue(requiredColumn(setup)) };
    return ruled(setup, keying, (key) => [keying.keyOf(key)]);
  },
  first_letter: (setup) => {
    if (familyOf(requiredColumn(setup).type) !== 'text') {
      throw invalidOption('partition_column', 'must name a text column');
    }
    return ruled(setup, { keyOf: firstLetter, keyOfPrefix: firstLetter }, letters);
  },
  round_robin: ({ shards, batchNumber }) => {
    let own = batchNumber;
    return { route: () => undefined, place: () => (own === undefined ? turn++ : own++) % shards.length };
  },
};

function ruled(setup: PartitionerSetup, keying: Keying, expand: (key: string) => string[]): Partitioner {
  const column = requiredColumn(setup).name;
  if (!setup.rules) throw invalidOption('partitions', 'is required by this partitioner');
  const shardsByKey = new Map<string, number[]>();
  let others: number[] | undefined;
  for (const { keys, target } of setup.rules) {
    const shards = setup.shards.flatMap((names, index) => (names.includes(target) ? [index] : []));
    if (shards.length === 0)
      throw invalidOption('partitions', `names "${target}", which is not in the cluster`);
    if (keys.includes('*')) others = [...(others ?? []), ...shards];
    for (const key of keys.filter((each) => each !== '*').flatMap(expand)) {
      shardsByKey.set(key, [...(shardsByKey.get(key) ?? []), ...shards]);
    }
  }
  const everywhere = [...setup.shards.keys()];
  return {
    route: (predicate) =>
      possibleKeys(predicate, column, keying)?.flatMap((key) => shardsByKey.get(key) ?? others ?? everywhere),
    place: (row) => {
      const value = row.get(column) ?? null;
      const [shard] = (value === null ? undefined : shardsByKey.get(keying.keyOf(value))) ?? others ?? [];
      if (shard !== undefined) return shard;
      const shown = value === null ? 'NULL' : `"${value}"`;
      throw new SluiceError(SqlState.checkViolation, `no partition takes ${shown} in column "${column}"`, {
        hint: 'Add a rule for it to the option "partitions", or one for "*".',
      });
    },
  };
}

function requiredColumn({ column }: PartitionerSetup): Column {
  if (column) return column;
  throw invalidOption('partition_column', 'is required by this partitioner');
}

/** Rules, constants and rows may each spell a value in their own way. */
function canonicalValue({ type }: Column): (text: string) => string {
  if (type.kind === 'bpchar') return (text) => text.replace(/ +$/, '');
  if (familyOf(type) === 'text') return (text) => text;
  if (INTEGERS.includes(type.kind)) return (text) => plainDecimal(text)?.replace(/\.0*$/, '') ?? text;
  if (type.kind === 'bool') return (text) => String(text === 't' || (text !== 'f' && flag(text)));
  throw invalidOption('partition_column', 'must name a text, integer or boolean column');
}

function firstLetter(text: string): string {
  const [first = ''] = text;
  const [lower = ''] = first.toLowerCase();
  return lower;
}

/** A letter, or a range such as `a-m`. */
function letters(key: string): string[] {
  const [, from = '', to = from] = /^(.)(?:-(.))?$/u.exec(key) ?? [];
  const [first = 1, last = 0] = [from, to].map((letter) => firstLetter(letter).codePointAt(0));
  if (first > last)
    throw invalidOption('partitions', `has "${key}" where a letter or a range such as a-m belongs`);
  return Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index));
}
