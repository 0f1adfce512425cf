import type { Constant, Predicate } from '../../connectors/api/predicate.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import type { Search } from '../../search/search.js';

/** The predicate as EXPLAIN shows it. */
export function predicateText(predicate: Predicate, isNested = false): string {
  switch (predicate.kind) {
    case 'true':
      return 'true';
    case 'and':
    case 'or': {
      const text = predicate.operands
        .map((operand) => predicateText(operand, true))
        .join(` ${predicate.kind.toUpperCase()} `);
      return isNested ? `(${text})` : text;
    }
    case 'compare':
      return `${predicate.column} ${predicate.operator} ${constantText(predicate.value)}`;
    case 'in':
      return `${predicate.column} IN (${predicate.values.map(constantText).join(', ')})`;
    case 'null':
      return `${predicate.column} IS NULL`;
    case 'not-null':
      return `${predicate.column} IS NOT NULL`;
    case 'search':
      return `${predicate.column} CONTAINS ${searchText(predicate.search)}`;
    case 'like':
      return `${predicate.column} ${predicate.ignoreCase ? 'ILIKE' : 'LIKE'} ${quoteText(predicate.pattern)}`;
  }
}

function constantText({ kind, value }: Constant): string {
  if (kind === 'text') return quoteText(value);
  if (kind !== 'instant') return String(value);
  const fraction = ((value % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const second = new Date(Number((value - fraction) / 1000n)).toJSON() as string | null;
  const digits = `.${String(fraction).padStart(6, '0')}`.replace(/\.?0+$/, '');
  return second ? `'${second.slice(0, -5).replace('T', ' ')}${digits}'` : `${value} microseconds after 1970`;
}

function searchText(search: Search): string {
  if ('pattern' in search) return `regex(${quoteText(search.pattern)})`;
  if ('needle' in search)
    return `${search.kind}(${quoteText(search.needle)}, ${search.distance}, ${search.caseSensitive})`;
  return `${search.kind}(${search.limits.map(({ operator, value }) => `${operator} ${value}`).join(', ')})`;
}
