import type { RowsChunk } from '../../api/part.js';
import type { ScanRequest } from '../../api/table-connector.js';
import type { TableFunction } from '../../api/table-function.js';
import { count } from '../client/search.js';
import { isConnectionError } from '../client/transport.js';
import type { RyftOptions } from '../ryft-options.js';
import type { SourceGroup } from '../sources/source-groups.js';
import { planSearches, SEARCH_LISTS, type PlannedQuery } from './plan-searches.js';
import { searchSettings, type SearchSettings } from './search-settings.js';

/** One row for each term or query, with the number of matches that the servers count. No match is sent. */
export const ryftCount: TableFunction<RyftOptions, SearchSettings> = {
  name: 'ryft_count',
  settings: searchSettings,
  lists: SEARCH_LISTS,
  columns: () => [
    { name: 'query', type: { kind: 'text' } },
    { name: 'matches', type: { kind: 'int8' } },
  ],
  async scan(call, request, context) {
    const { queries, groups, remoteQuery } = await planSearches(call, context);
    const parts = queries.map((query) => ({
      kind: 'rows' as const,
      name: query.query,
      read: () => readRow(request, query, groups),
    }));
    return { parts, remoteQuery };
  },
};

async function* readRow(
  { columns }: ScanRequest,
  query: PlannedQuery,
  groups: readonly SourceGroup[],
): AsyncIterable<RowsChunk> {
  const counts = await Promise.all(groups.map((group) => countIn(group, query)));
  const sum = (key: 'matches' | 'bytes'): number => counts.reduce((total, each) => total + each[key], 0);
  yield {
    rows: [columns.map(({ name }) => (name === 'query' ? query.given : String(sum('matches'))))],
    bytes: sum('bytes'),
  };
}

async function countIn({ sources, nodes }: SourceGroup, query: PlannedQuery): ReturnType<typeof count> {
  let failure: unknown;
  for (const node of nodes) {
    try {
      return await count(node, { ...query, files: sources.map(({ file }) => file.path) });
    } catch (error) {
      if (!isConnectionError(error)) throw error;
      failure = error;
    }
  }
  throw failure;
}
