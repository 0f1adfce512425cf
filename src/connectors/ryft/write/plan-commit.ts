import { unsupported } from '../../../errors/sluice-error.js';
import type { Table } from '../../api/column.js';
import type { Shard } from '../cluster/shard.js';
import { encoderFor } from '../encode/encoder-for.js';
import type { RecordEncoder } from '../encode/record-encoder.js';
import type { RecordFormat } from '../records/field-value.js';
import { detectFormat, firstCharacter } from '../records/record-format.js';
import { xmlLayout } from '../records/xml-layout.js';
import type { RyftOptions } from '../ryft-options.js';
import { fixedFolder, joinPath, splitPath } from '../sources/file-pattern.js';
import { samplesOf, Source } from '../sources/find-sources.js';
import { matchFiles, type StoredFile } from '../sources/match-files.js';
import type { Sample } from '../sources/sample-file.js';
import { tablePattern } from '../sources/table-pattern.js';
import { destinationOf, type Destination } from './destination.js';
import type { Commit } from './file-names.js';
import { NodeChanges } from './node-changes.js';
import { NodeWriter } from './node-writer.js';
import { retrying } from './retrying.js';

const MOST_MODELS = 4;

export interface CommitPlan {
  readonly destination: Destination;
  /** One for each node that is written. */
  readonly writers: readonly NodeWriter[];
  readonly shards: ReadonlyMap<Shard, ShardPlan>;
}

export interface ShardPlan {
  readonly encoder: RecordEncoder;
  readonly writers: readonly NodeWriter[];
}

/** Looks at what the table holds, and settles where and how the commit is written. It changes nothing. */
export async function planCommit(
  table: Table<RyftOptions>,
  shards: readonly Shard[],
  { commitId, batch }: Commit,
): Promise<CommitPlan> {
  const { options } = table;
  const pattern = tablePattern(options);
  // A node that passes writes on to its cluster must be the only one to get them.
  const nodes = [...new Set(shards.flatMap((shard) => shard.nodes))].slice(0, options.local ? undefined : 1);
  const listings = await Promise.all(
    nodes.map((node) => retrying(node, options.retries, () => matchFiles(node, pattern))),
  );
  const existing = listings.flatMap((files) => files ?? []);

  const format = await detectFormat(options, modelsAmong(existing));
  const extension = (existing[0] && splitPath(existing[0].path).extension) || `.${format}`;
  const destination = destinationOf(pattern, options, extension, existing);
  const stage = joinPath(fixedFolder(pattern), `.sluice-${commitId}`);
  const writers = nodes.map(
    (node, index) =>
      new NodeWriter(new NodeChanges(node, options, stage, batch), destination, listings[index] ?? []),
  );

  const planOf = async (shard: Shard): Promise<[Shard, ShardPlan]> => {
    const own = existing.filter(({ node }) => shard.nodes.includes(node));
    const samples = await samplesOf(modelsAmong(own.length > 0 ? own : existing));
    if (destination.kind === 'one-file' && !options.overwrite && own.length > 0) {
      for (const sample of samples) assertAppendable(sample, format, options);
    }
    const encoder = encoderFor(table, format, format === 'csv' && options.overwrite ? [] : samples);
    return [shard, { encoder, writers: writers.filter(({ changes }) => shard.nodes.includes(changes.node)) }];
  };
  return { destination, writers, shards: new Map(await Promise.all(shards.map(planOf))) };
}

/** The files that new records are to look like. */
function modelsAmong(files: readonly StoredFile[]): Source[] {
  const filled = files.filter(({ kind, length }) => kind === 'catalog' || length !== 0);
  return filled.slice(0, MOST_MODELS).map((file) => new Source(file, []));
}

function assertAppendable(sample: Sample, format: RecordFormat, { record_tag }: RyftOptions): void {
  const hint = 'Let the option "files" be a glob, so that each commit makes a file of its own.';
  if (format === 'json' && firstCharacter(sample) === '[') {
    throw unsupported(`appending to "${sample.name}", which is one JSON array,`, hint);
  }
  if (format === 'xml' && xmlLayout(sample, record_tag).isWrapped) {
    throw unsupported(`appending to "${sample.name}", whose records lie within a root element,`, hint);
  }
}
