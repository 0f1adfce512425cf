import type { Column } from '../../api/column.js';
import type { Predicate } from '../../api/predicate.js';
import type { PartitionRule } from './partition-rules.js';

/** Says which shard of a cluster holds which rows. A shard is its index in `PartitionerSetup.shards`. */
export interface Partitioner {
  /** Every shard that may hold a row that satisfies the predicate, or undefined for all of them. */
  route(predicate: Predicate): readonly number[] | undefined;
  /** The shard for a new row, whose values are in PostgreSQL's text form, by column name. */
  place(row: ReadonlyMap<string, string | null>): number;
}

export interface PartitionerSetup {
  /** For each shard, all that it is called: its position from 1, and its nodes' URLs, Consul names and tags. */
  readonly shards: readonly (readonly string[])[];
  /** The column that the option `partition_column` names. */
  readonly column?: Column;
  /** The option `partitions`. */
  readonly rules?: readonly PartitionRule[];
  /** Set for a stream's batch, which may be sent again. Each row must then go to the same shard as before. */
  readonly batchNumber?: number;
}

/** Called once for each scan and each commit. */
export type PartitionerFactory = (setup: PartitionerSetup) => Partitioner;

/** By the name that the option `partitioner` gives. */
export type Partitioners = Readonly<Record<string, PartitionerFactory>>;
