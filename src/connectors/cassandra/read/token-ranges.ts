import { columnsIn, nameList, type TableSchema } from '../schema/table-schema.js';
import { integerBytes } from '../values/serial-forms.js';
import type { Restriction } from './restrictions.js';

/** Ranges that together hold each partition once. Only the usual partitioner's tokens are known, so another gets one. */
export function tokenRanges(schema: TableSchema, partitioner: string, count: number): Restriction[][] {
  if (!partitioner.endsWith('.Murmur3Partitioner')) return [[]];
  const token = `token(${nameList(columnsIn(schema, 'partition_key'))})`;
  const bound = (sign: string, index: number): Restriction[] => {
    if (index === 0 || index === count) return [];
    const value = (2n ** 64n * BigInt(index)) / BigInt(count) - 2n ** 63n;
    return [{ text: `${token} ${sign} ?`, bytes: integerBytes(value, 8), shown: String(value) }];
  };
  return Array.from({ length: count }, (_, index) => [...bound('>', index), ...bound('<=', index + 1)]);
}
