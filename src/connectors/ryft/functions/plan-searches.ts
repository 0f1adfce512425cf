import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import type { FunctionCall } from '../../api/table-function.js';
import type { SearchRequest } from '../client/search.js';
import { openCluster } from '../cluster/open-cluster.js';
import { invalidOption } from '../../api/invalid-option.js';
import { recordInput } from '../pushdown/field-survey.js';
import { formatQuery } from '../query/format-query.js';
import { contains, type Input, type Primitive } from '../query/ryft-query.js';
import type { RecordFormat } from '../records/field-value.js';
import type { RyftOptions } from '../ryft-options.js';
import { findSources } from '../sources/find-sources.js';
import { sourceGroups, type SourceGroup } from '../sources/source-groups.js';
import { tablePattern } from '../sources/table-pattern.js';
import type { SearchSettings } from './search-settings.js';

export type SearchCall = FunctionCall<RyftOptions, SearchSettings>;

export const SEARCH_LISTS = ['terms', 'query'];

export interface PlannedQuery extends Omit<SearchRequest, 'files' | 'limit'> {
  /** The term or query as the caller gave it. */
  readonly given: string;
}

interface SearchPlan {
  readonly queries: readonly PlannedQuery[];
  readonly groups: readonly SourceGroup[];
  readonly remoteQuery: string;
}

/** Each query is to be run on each group of files. */
export async function planSearches(call: SearchCall, context: ConnectorContext): Promise<SearchPlan> {
  const queries = queriesOf(call);
  const { options } = call;
  const pattern = tablePattern(options);
  const sources = await findSources(await openCluster(options, context), options);
  return {
    queries,
    groups: sourceGroups(sources, pattern),
    remoteQuery: queries.map(({ query }) => query).join('; '),
  };
}

export function recordFormatOf({ format }: SearchSettings): RecordFormat | undefined {
  return format === 'xml' || format === 'json' || format === 'csv' ? format : undefined;
}

function queriesOf({ lists: { terms, query }, settings, options }: SearchCall): PlannedQuery[] {
  if ((terms === undefined) === (query === undefined) || [...(terms ?? []), ...(query ?? [])].includes('')) {
    throw new SluiceError(
      SqlState.invalidParameterValue,
      'give either search terms or a query, and none that is empty',
      {
        hint: "Terms follow the server's name. A query in Ryft's language is given as query => '...'.",
      },
    );
  }
  const { mode, fuzziness, case_sensitive: cs, reduce, surrounding, nodes, fields } = settings;
  const format = recordFormatOf(settings);
  if (fields && !format) throw invalidOption('fields', 'needs the format xml, json or csv');
  if (fuzziness > 0 && (mode === 'es' || mode === 'pcre2'))
    throw invalidOption('fuzziness', 'needs the mode fhs or feds');

  const parameters = { cs, reduce, surrounding, nodes };
  if (query)
    return [...new Set(query)].map((given) => ({
      given,
      query: given,
      parameters: { ...parameters, mode, fuzziness },
    }));
  const input: Input = format ? recordInput(options, format) : { specifier: 'RAW_TEXT', path: [] };
  return [...new Set(terms)].map((given) => ({
    given,
    query: formatQuery(contains(input, primitiveOf(given, settings))),
    parameters,
  }));
}

function primitiveOf(
  term: string,
  { mode, fuzziness, case_sensitive: caseSensitive }: SearchSettings,
): Primitive {
  if (mode === 'pcre2') return { kind: 'regex', pattern: caseSensitive ? term : `(?i)${term}` };
  if (fuzziness === 0) return { kind: 'exact', pattern: [term], caseSensitive };
  return { kind: mode === 'feds' ? 'edit' : 'hamming', pattern: [term], distance: fuzziness, caseSensitive };
}
