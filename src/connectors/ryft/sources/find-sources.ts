import { isDeepStrictEqual } from 'node:util';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { RyftNode } from '../client/ryft-node.js';
import { isConnectionError } from '../client/transport.js';
import type { Shard } from '../cluster/shard.js';
import type { RyftOptions } from '../ryft-options.js';
import { fixedFolder, hasWildcard } from './file-pattern.js';
import { matchFiles, type StoredFile } from './match-files.js';
import { sampleFile, type Sample } from './sample-file.js';
import { tablePatterns } from './table-pattern.js';

/** A file or catalog of the table, counted once however many nodes hold it. */
export class Source {
  private sampling: Promise<Sample[]> | undefined;

  /** `replicas` are the other nodes that hold it, in the order in which to try them. */
  constructor(
    readonly file: StoredFile,
    readonly replicas: readonly RyftNode[],
  ) {}

  get nodes(): readonly RyftNode[] {
    return [this.file.node, ...this.replicas];
  }

  samples(): Promise<Sample[]> {
    return (this.sampling ??= this.replicas.reduce(
      (attempt, node) => attempt.catch(() => sampleFile({ ...this.file, node })),
      sampleFile(this.file),
    ));
  }
}

/**
 * Fails if a file, or the folder that a glob starts from, is on none of the shards. That is no fault where `isPartial`
 * says that they are only some of the cluster, since a shard that no row has been placed on need not have it.
 */
export async function findSources(
  shards: readonly Shard[],
  options: RyftOptions,
  isPartial = false,
): Promise<Source[]> {
  const listings = await Promise.all(
    tablePatterns(options).map(async (pattern) => {
      const found = await Promise.all(shards.map((shard) => listShard(shard, pattern)));
      if (!isPartial && found.every((listing) => listing === undefined)) throw missingSource(pattern);
      return found.flatMap((listing) => listing ?? []);
    }),
  );
  const namesakes = groupBy(listings.flat(), ({ file }) => file.path);
  return (await Promise.all(namesakes.map((each) => withoutCopies(each, options)))).flat();
}

export async function samplesOf(sources: readonly Source[]): Promise<Sample[]> {
  return (await Promise.all(sources.map((source) => source.samples()))).flat();
}

function missingSource(pattern: string): SluiceError {
  const subject = hasWildcard(pattern) ? `folder "${fixedFolder(pattern) || '/'}"` : `file "${pattern}"`;
  return new SluiceError(SqlState.undefinedFile, `${subject} does not exist on the Ryft server`);
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/** One replica that answers is enough. All are asked, so that one that lags behind hides no file. */
async function listShard({ nodes }: Shard, pattern: string): Promise<Source[] | undefined> {
  const outcomes = await Promise.allSettled(nodes.map((node) => matchFiles(node, pattern)));
  const failures = outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason as unknown] : []));
  if (failures.length === nodes.length)
    throw failures.find((each) => !isConnectionError(each)) ?? failures[0];
  const listings = outcomes.flatMap((each) =>
    each.status === 'fulfilled' && each.value ? [each.value] : [],
  );
  if (listings.length === 0) return undefined;

  return groupBy(listings.flat(), ({ path }) => path).flatMap((copies) => {
    const longest = Math.max(...copies.map(({ length }) => length ?? 0));
    const [first, ...others] = copies.filter(({ length }) => (length ?? 0) === longest);
    const replicas = others.map(({ node }) => node);
    return first && (first.kind === 'catalog' || first.length !== 0) ? [new Source(first, replicas)] : [];
  });
}

/** Ryft copies an upload to every node unless told otherwise, but nodes may also use one name for different data. */
async function withoutCopies(
  namesakes: readonly Source[],
  { partitioner }: RyftOptions,
): Promise<readonly Source[]> {
  if (namesakes.length === 1) return namesakes;
  const samples = await Promise.all(namesakes.map((source) => source.samples()));
  const isSame = (source: Source, index: number, other: number): boolean =>
    // A partitioner puts each row on one shard, so files that are alike then hold rows that are alike.
    (partitioner === undefined && isDeepStrictEqual(samples[index], samples[other])) ||
    source.nodes.some((node) => namesakes[other]?.nodes.includes(node));
  return namesakes.filter(
    (source, index) => !namesakes.slice(0, index).some((_, other) => isSame(source, index, other)),
  );
}
