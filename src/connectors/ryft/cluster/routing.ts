import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column, Table } from '../../api/column.js';
import type { Predicate } from '../../api/predicate.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { RyftOptions } from '../ryft-options.js';
import type { Partitioner, Partitioners } from './partitioner.js';
import type { Shard } from './shard.js';

const FIRST_SHARD: Partitioner = { route: () => undefined, place: () => 0 };

/** A table's partitioner, applied to its cluster. Without one, all shards are read and the first is written. */
export class Routing {
  private readonly partitioner: Partitioner;

  constructor(
    table: Table<RyftOptions>,
    readonly shards: readonly Shard[],
    partitioners: Partitioners,
    batchNumber?: number,
  ) {
    const { partitioner: name, partitions: rules } = table.options;
    const factory = name === undefined ? undefined : new Map(Object.entries(partitioners)).get(name);
    if (name !== undefined && !factory) {
      throw invalidOption('partitioner', `must be one of ${Object.keys(partitioners).join(', ')}`);
    }
    if (rules && !factory) throw invalidOption('partitions', 'needs the option "partitioner"');
    // A server's rule may go by a column that this table, with a partitioner that needs none, lacks.
    const column = factory && name !== 'round_robin' ? namedColumn(table, 'partition_column') : undefined;
    this.partitioner =
      factory?.({ shards: shards.map(({ names }) => names), column, rules, batchNumber }) ?? FIRST_SHARD;
  }

  route(predicate: Predicate): readonly Shard[] {
    const indexes = this.partitioner.route(predicate);
    if (!indexes) return this.shards;
    return [...new Set(indexes)].sort((a, b) => a - b).map((index) => chosen(this.shards, index));
  }

  /** Picks for each row of `columns` one of `targets`, which stand for the shards in their order. */
  placer<Target>(columns: readonly Column[], targets: readonly Target[]): (row: TextRow) => Target {
    if (this.partitioner === FIRST_SHARD) return () => chosen(targets, 0);
    return (row) => {
      const values = new Map(columns.map(({ name }, index) => [name, row[index] ?? null]));
      return chosen(targets, this.partitioner.place(values));
    };
  }
}

function chosen<Target>(targets: readonly Target[], index: number): Target {
  const target = targets[index];
  if (target !== undefined) return target;
  throw new SluiceError(SqlState.fdwError, `the partitioner chose shard ${index}, which does not exist`);
}

export function namedColumn(
  { columns, options }: Table<RyftOptions>,
  option: 'partition_column' | 'partition_by',
): Column | undefined {
  const wanted = options[option];
  if (wanted === undefined) return undefined;
  const column = [wanted, wanted.toLowerCase()].flatMap((name) =>
    columns.filter((each) => each.name === name),
  )[0];
  if (column) return column;
  throw invalidOption(option, `names "${wanted}", which is not a column of the table`);
}
