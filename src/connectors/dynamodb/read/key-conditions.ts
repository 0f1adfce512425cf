import type { Predicate } from '../../api/predicate.js';
import { possibleValues } from '../../keyed/possible-values.js';
import { isEmptyRange, rangeOf } from '../../keyed/range-of.js';
import { comparison, joined, type Expression } from '../client/expression.js';
import type { KeyAttribute } from '../client/table-schema.js';
import type { Binding } from '../values/binding.js';
import { suitsKey } from '../values/item-key.js';
import { storedType } from '../values/write-attribute.js';
import { exactValue, rangeCondition } from './stored-constants.js';

/** Up to here, each pair of a partition and a sort key gets a Query. Beyond, a range of sort keys stands for the list. */
const MAX_PAIRS = 1000;

/** A condition for each of the Queries that together find all wanted items, none twice. Undefined if it takes a Scan. */
export function keyConditions(
  predicate: Predicate,
  [partitionKey, sortKey]: readonly KeyAttribute[],
  bindings: readonly Binding[],
): Expression[] | undefined {
  // The string "007" reads as the integer 7, so only a column of the key's own kind can name keys.
  const bindingOf = (key?: KeyAttribute): Binding | undefined =>
    key && bindings.find((binding) => binding.key === key && storedType(binding.column.type) === key.type);
  const partitions = equalities(predicate, bindingOf(partitionKey));
  const sort = bindingOf(sortKey);
  if (!partitions || !sort || !sortKey) return partitions;

  const within = (conditions: readonly Expression[]): Expression[] =>
    partitions.flatMap((partition) =>
      conditions.flatMap((condition) => joined('AND', [partition, condition]) ?? []),
    );
  const listed = equalities(predicate, sort);
  if (listed && (listed.length <= 1 || listed.length * partitions.length <= MAX_PAIRS)) return within(listed);
  const range = rangeOf(predicate, sort.column.name);
  if (isEmptyRange(range)) return [];
  const condition = rangeCondition(sort.attribute, range, sort.column.type, (value) =>
    suitsKey(value, sortKey),
  );
  return condition ? within([condition]) : partitions;
}

function equalities(predicate: Predicate, binding: Binding | undefined): Expression[] | undefined {
  if (!binding?.key) return undefined;
  const { column, key } = binding;
  const values = possibleValues(predicate, column.name)?.map((constant) => exactValue(constant, column.type));
  if (!values?.every((value) => value !== undefined)) return undefined;
  return values.filter((value) => suitsKey(value, key)).map((value) => comparison(key.name, '=', value));
}
