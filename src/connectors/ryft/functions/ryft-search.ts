import { stringify } from 'lossless-json';
import type { TextRow } from '../../../types/row-batch.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import type { RowsChunk, RowsPart } from '../../api/part.js';
import type { ScanRequest } from '../../api/table-connector.js';
import type { TableFunction } from '../../api/table-function.js';
import type { Hit } from '../client/search-stream.js';
import { search, type HitBatch } from '../client/search.js';
import { isConnectionError } from '../client/transport.js';
import { readRecords } from '../read/read-records.js';
import { parseCsvRecord } from '../records/csv-records.js';
import type { Fields } from '../records/field-value.js';
import { located, parseRecord } from '../records/row-decoder.js';
import type { RyftOptions } from '../ryft-options.js';
import type { SourceGroup } from '../sources/source-groups.js';
import {
  planSearches,
  recordFormatOf,
  SEARCH_LISTS,
  type PlannedQuery,
  type SearchCall,
} from './plan-searches.js';
import { searchSettings, type SearchSettings } from './search-settings.js';

const TEXT: SqlType = { kind: 'text' };
const STRINGS = /"(?:[^"\\]|\\.)*"/g;
const RECORD_TERM = /\b[JXC]?RECORD(?:\.[^\s()]*)?\s*(?:NOT_)?(?:CONTAINS|EQUALS)\b/i;

/** One row for each match in raw text, or for each record that matches. */
export const ryftSearch: TableFunction<RyftOptions, SearchSettings> = {
  name: 'ryft_search',
  settings: searchSettings,
  lists: SEARCH_LISTS,
  columns: (settings): Column[] => [
    { name: 'query', type: TEXT },
    {
      name: 'data',
      type: { kind: recordFormatOf(settings) ? 'jsonb' : settings.format === 'raw' ? 'bytea' : 'text' },
    },
    { name: 'file', type: TEXT },
    { name: 'offset', type: { kind: 'int8' } },
    { name: 'length', type: { kind: 'int8' } },
    { name: 'fuzziness', type: { kind: 'int4' } },
    { name: 'host', type: TEXT },
  ],
  async scan(call, request, context) {
    const { queries, groups, remoteQuery } = await planSearches(call, context);
    const parts = queries.flatMap((query) =>
      groups.map((group): RowsPart => ({
        kind: 'rows',
        name: group.name,
        read: () => readRows(call, request, query, group),
      })),
    );
    return { parts, remoteQuery, limited: request.limit !== undefined };
  },
};

async function* readRows(
  call: SearchCall,
  { columns, limit }: ScanRequest,
  query: PlannedQuery,
  group: SourceGroup,
): AsyncIterable<RowsChunk> {
  const rowOf = (hit: Hit): TextRow => {
    const { file, offset, length, fuzziness, host } = hit;
    const values = new Map(
      Object.entries({
        query: query.given,
        file,
        offset,
        length,
        host,
        fuzziness: fuzziness < 0 ? undefined : fuzziness,
      }),
    );
    return columns.map(({ name }) =>
      name === 'data' ? located(hit, () => dataOf(hit, call)) : (values.get(name)?.toString() ?? null),
    );
  };
  // A record is one row however often it matches, whereas two matches in raw text may well share their surroundings.
  const findsRecords = RECORD_TERM.test(query.query.replace(STRINGS, '_'));
  let wanted = limit ?? Infinity;
  for await (const { hits, bytes } of findsRecords
    ? readRecords({ ...group, ...query, limit })
    : readMatches(group, query, limit)) {
    yield { rows: hits.map(rowOf), bytes };
    if ((wanted -= hits.length) <= 0) return;
  }
}

/** Matches cannot be told apart, so a replica takes over only while none has been delivered. */
async function* readMatches(
  { sources, nodes }: SourceGroup,
  query: PlannedQuery,
  limit: number | undefined,
): AsyncIterable<HitBatch> {
  const files = sources.map(({ file }) => file.path);
  let hasDelivered = false;
  for (const node of nodes) {
    try {
      for await (const batch of search(node, { ...query, files, limit })) {
        hasDelivered ||= batch.hits.length > 0;
        yield batch;
      }
      return;
    } catch (error) {
      if (hasDelivered || node === nodes.at(-1) || !isConnectionError(error)) throw error;
    }
  }
}

function dataOf(hit: Hit, { settings: { format, fields }, options }: SearchCall): string | null {
  if (format === 'null') return null;
  if (format === 'raw') return `\\x${hit.data.toString('hex')}`;
  // PostgreSQL's text cannot hold a NUL.
  if (format === 'utf8') return hit.data.toString().replaceAll('\0', '\ufffd');
  const record: Fields =
    format === 'csv'
      ? Object.fromEntries(
          parseCsvRecord(hit.data.toString(), options.delimiter).map((cell, index) => [index + 1, cell]),
        )
      : parseRecord(hit, format);
  return (
    stringify(
      Object.fromEntries(Object.entries(record).filter(([name]) => fields?.includes(name) ?? true)),
    ) ?? null
  );
}
