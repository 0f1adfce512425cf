import type { Column, Table } from '../../api/column.js';
import type { ConnectorContext } from '../../api/context.js';
import type { Division } from '../../api/division.js';
import { openCluster } from '../cluster/open-cluster.js';
import type { RyftOptions } from '../ryft-options.js';
import { findSources } from '../sources/find-sources.js';
import type { StoredFile } from '../sources/match-files.js';

const TEXT = { kind: 'text' } as const;

export const SPLIT_COLUMNS: readonly Column[] = [
  { name: '_file', type: TEXT },
  { name: '_host', type: TEXT },
];

/** By file and by node, where each can be told before a search. */
export async function divideTable(
  { options }: Table<RyftOptions>,
  context: ConnectorContext,
): Promise<Division[]> {
  const shards = await openCluster(options, context);
  const files = (await findSources(shards, options)).map(({ file }) => file);
  const by = (column: string, valueOf: (file: StoredFile) => string | undefined): Division[] => {
    const pieces = files.map((file) => ({ from: valueOf(file) ?? '', size: file.length ?? 1 }));
    return pieces.every(({ from }) => from !== '') ? [{ column, pieces }] : [];
  };
  return [
    // The `_file` of a catalog's record is that of its part, and a search takes in all parts.
    ...by('_file', ({ kind, path }) => (kind === 'file' ? path : undefined)),
    // With replicas, a record's `_host` is whichever answers.
    ...(shards.every(({ nodes }) => nodes.length === 1) ? by('_host', ({ host }) => host) : []),
  ];
}
