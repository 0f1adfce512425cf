import type { RyftNode } from '../client/ryft-node.js';

/** Nodes that hold the same data. */
export interface Shard {
  /** What a partition rule may call it: its position from 1, and its nodes' URLs, Consul names and tags. */
  readonly names: readonly string[];
  /** At least one, the preferred first. */
  readonly nodes: readonly RyftNode[];
}

/** A node as it is configured or discovered. */
export interface Member {
  readonly url: string;
  readonly names: readonly string[];
}
