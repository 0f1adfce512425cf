import { type Plan, planOf } from '../query/plan.js';
import { type Connective, type Query, termsOf } from '../query/query.js';
import type { Readings } from '../readings.js';
import { rawSearch } from './raw-search.js';
import { recordSearch } from './record-search.js';
import type { Hit, Search, Source } from './source.js';

/** Hits come out of order by at most twice the widest surrounding, so older ones cannot come again. */
const DUPLICATE_HORIZON = 256 * 1024;

/** Compiles a plan. Throws for a query that the engine would refuse whatever the data. */
export function searchOf(plan: Plan, readings: Readings): Search {
  return plan.kind === 'call' ? callOf(plan.query, readings) : stepsOf(plan.connective, plan.steps, readings);
}

function callOf(query: Query, readings: Readings): Search {
  if (query.kind === 'group') return callOf(query.query, readings);
  const terms = termsOf(query);
  const hasRawText = terms.some(({ input }) => input === 'RAW_TEXT');
  if (query.kind === 'combination' && hasRawText) {
    return stepsOf(query.connective, query.operands.map(planOf), readings);
  }
  const search =
    query.kind === 'term' && hasRawText ? rawSearch(query, readings) : recordSearch(query, readings);
  const filters = terms.flatMap(({ options }) =>
    options.filter === undefined ? [] : new RegExp(options.filter),
  );
  return (source) => {
    const { partName } = source;
    return partName === undefined || filters.every((filter) => filter.test(partName)) ? search(source) : [];
  };
}

function stepsOf(connective: Connective, steps: readonly Plan[], readings: Readings): Search {
  if (connective === 'XOR') throw new Error('XOR is not implemented yet');
  const searches = steps.map((step) => searchOf(step, readings));
  if (connective === 'OR') return (source) => union(searches.map((search) => search(source)));
  return searches.reduceRight((rest, first, index) => {
    const step = steps[index];
    return step?.kind === 'call' && step.selectsFiles ? inMatchingFiles(first, rest) : inHits(first, rest);
  });
}

function inMatchingFiles(first: Search, rest: Search): Search {
  return (source) => (first(source)[Symbol.iterator]().next().done ? [] : rest(source));
}

function inHits(first: Search, rest: Search): Search {
  return function* (source) {
    for (const { offset, data, syntax } of first(source)) {
      const read: Source['read'] = (position, length) => data.slice(position, position + length);
      for (const hit of rest({ size: data.length, partName: source.partName, syntax, read })) {
        yield { ...hit, offset: offset + hit.offset };
      }
    }
  };
}

function* union(branches: readonly Iterable<Hit>[]): Iterable<Hit> {
  let recent = new Set<string>();
  let older = new Set<string>();
  let horizon = DUPLICATE_HORIZON;
  for (const hit of merged(branches)) {
    if (hit.offset > horizon) [older, recent, horizon] = [recent, new Set(), hit.offset + DUPLICATE_HORIZON];
    const key = `${hit.offset}+${hit.data.length}`;
    if (!recent.has(key) && !older.has(key)) yield hit;
    recent.add(key);
  }
}

function* merged(branches: readonly Iterable<Hit>[]): Iterable<Hit> {
  const cursors = branches.map((branch) => {
    const iterator = branch[Symbol.iterator]() as Iterator<Hit, undefined>;
    return { iterator, hit: iterator.next().value };
  });
  for (;;) {
    const first = cursors.reduce((a, b) =>
      (b.hit?.offset ?? Infinity) < (a.hit?.offset ?? Infinity) ? b : a,
    );
    if (first.hit === undefined) return;
    yield first.hit;
    first.hit = first.iterator.next().value;
  }
}
