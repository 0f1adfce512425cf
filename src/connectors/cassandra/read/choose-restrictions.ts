import type { Predicate } from '../../api/predicate.js';
import { chunksOf, WIDTH } from '../../keyed/shares.js';
import type { Binding } from '../schema/bind-columns.js';
import { columnsIn, type CqlColumn, type TableSchema } from '../schema/table-schema.js';
import { boundsOf, oneOf, storedValues, type KeyValue, type Restriction } from './restrictions.js';

/** One node gathers all partitions of an IN, so a long list goes in several. Some clusters refuse more than this. */
const IN_LENGTH = 20;
/** Lists for several columns multiply. Past this many more combinations than values, the table is read instead. */
const MAX_COMBINATIONS = 10_000;
const MAX_KEY_BYTES = 65_535;

/** What CQL allows in WHERE without ALLOW FILTERING, of all that holds for the wanted rows. */
export interface Restrictions {
  /** One SELECT for each. No row is in two of them. Undefined if all partitions must be read. */
  readonly partitions?: readonly (readonly Restriction[])[];
  /** Each of `partitions` is a single one. */
  readonly areSingle?: boolean;
  /** Those for every SELECT. */
  readonly common: readonly Restriction[];
  /** How many of the clustering columns `common` pins to one value. */
  readonly pinned: number;
}

export function chooseRestrictions(
  predicate: Predicate,
  schema: TableSchema,
  bindings: readonly Binding[],
): Restrictions {
  const bindingOf = (source: CqlColumn): Binding | undefined =>
    bindings.find((binding) => binding.source === source);
  const valuesOf = (source: CqlColumn): KeyValue[] | undefined => {
    const binding = bindingOf(source);
    return binding && storedValues(predicate, binding);
  };

  const partitions = choosePartitions(columnsIn(schema, 'partition_key'), valuesOf);
  if (!partitions) return { common: chooseIndex(columnsIn(schema, 'regular'), valuesOf), pinned: 0 };

  const common: Restriction[] = [];
  let pinned = 0;
  for (const column of columnsIn(schema, 'clustering')) {
    const [binding, values] = [bindingOf(column), valuesOf(column)];
    if (values?.length === 0) return { partitions: [], common, pinned };
    if (values && values.length <= IN_LENGTH) common.push(oneOf(column, values));
    else if (binding) common.push(...boundsOf(predicate, binding));
    if (values?.length !== 1) break;
    pinned++;
  }
  return { ...partitions, common, pinned };
}

/** Each column needs a list of values. The last takes its list by IN, and the others one value at a time. */
function choosePartitions(
  key: readonly CqlColumn[],
  valuesOf: (column: CqlColumn) => KeyValue[] | undefined,
): Pick<Restrictions, 'partitions' | 'areSingle'> | undefined {
  // Cassandra has no partition of an empty or overlong key, and refuses to look for one.
  const lists = key.map((column) =>
    valuesOf(column)?.filter(
      ({ bytes }) => (key.length > 1 || bytes.length > 0) && bytes.length <= MAX_KEY_BYTES,
    ),
  );
  if (!lists.every((list) => list !== undefined)) return undefined;
  const count = lists.reduce((product, list) => product * list.length, 1);
  if (count > Math.max(...lists.map((list) => list.length)) + MAX_COMBINATIONS) return undefined;

  const length = Math.min(Math.ceil(count / WIDTH) || 1, IN_LENGTH);
  let partitions: Restriction[][] = [[]];
  for (const [index, column] of key.entries()) {
    const chunks = chunksOf(lists[index] ?? [], index === key.length - 1 ? length : 1);
    const choices = chunks.map((chunk) => oneOf(column, chunk));
    partitions = partitions.flatMap((earlier) => choices.map((choice) => [...earlier, choice]));
  }
  return { partitions, areSingle: length === 1 };
}

/** One equality on an indexed column. An index does not hold empty values. */
function chooseIndex(
  columns: readonly CqlColumn[],
  valuesOf: (column: CqlColumn) => KeyValue[] | undefined,
): Restriction[] {
  for (const column of columns.filter(({ isIndexed }) => isIndexed)) {
    const values = valuesOf(column);
    if (values?.length === 1 && values[0]?.bytes.length !== 0) return [oneOf(column, values)];
  }
  return [];
}
