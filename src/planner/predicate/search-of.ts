import type { Column } from '../../connectors/api/column.js';
import { TRUE, type Predicate } from '../../connectors/api/predicate.js';
import { matcherOf } from '../../search/matcher-of.js';
import { SCREENED_OPTIONS } from '../../search/screen.js';
import { SEARCH_FUNCTION, searchOfCall, type SearchCall } from '../../search/search-of-call.js';
import type { Search } from '../../search/search.js';
import { searchOfRegex } from '../../search/text-regex.js';
import type { Call } from '../plan/filter.js';
import { textOf } from '../plan/plan-values.js';

/** What a `contains_` function with constant arguments asks of a text column. It fails if they make no sense. */
export function searchOf(
  { name, operands: [subject, ...rest] }: Call,
  columns: readonly Column[],
): Predicate {
  const column = subject?.kind === 'column' ? columns[subject.index] : undefined;
  if (column?.type.kind !== 'text' && column?.type.kind !== 'varchar') return TRUE;
  const [text, options] = rest.map((operand) =>
    operand.kind === 'constant' ? textOf(operand.value) : undefined,
  );
  const search = text === undefined ? undefined : searchNamed(name, text, options);
  return search ? { kind: 'search', column: column.name, search } : TRUE;
}

function searchNamed(name: string, text: string, options: string | undefined): Search | undefined {
  if (name === 'regexp_matches')
    return options === 'c' || options === SCREENED_OPTIONS
      ? (searchOfRegex(text) ?? { kind: 'regex', pattern: text })
      : undefined;
  const search = name === SEARCH_FUNCTION ? searchOfCall(JSON.parse(text) as SearchCall) : undefined;
  // No source is to see a limit that is no value.
  if (search) matcherOf(search);
  return search;
}
