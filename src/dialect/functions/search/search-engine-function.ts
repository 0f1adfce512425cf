import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { matcherOf, type Matcher } from '../../../search/matcher-of.js';
import { SEARCH_FUNCTION, searchOfCall, type SearchCall } from '../../../search/search-of-call.js';

const MOST_REMEMBERED = 256;
const MOST_REMEMBERED_LENGTH = 2000;

/** Rows mostly share their search, so it is prepared once. */
const matchers = new Map<string, Matcher | undefined>();

export const searchEngineFunction: ScalarFunction = {
  name: SEARCH_FUNCTION,
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'BOOLEAN',
  compute: (text: string, call: string) => (matchers.get(call) ?? prepare(call))?.(text) ?? null,
};

function prepare(call: string): Matcher | undefined {
  const search = searchOfCall(JSON.parse(call) as SearchCall);
  const matcher = search && matcherOf(search);
  if (call.length > MOST_REMEMBERED_LENGTH) return matcher;
  if (matchers.size >= MOST_REMEMBERED) matchers.clear();
  matchers.set(call, matcher);
  return matcher;
}
