import type { Constant, Predicate } from '../../api/predicate.js';

/** Whole numbers, with both ends. It is empty if they are the wrong way round. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

const LEAST_STEP = 64;
const ALL: Range = { first: -Infinity, last: Infinity };

/** Ascending ranges that hold each value of a column of sequences or times for which the predicate may be true. */
export function rangesOf(predicate: Predicate, column: string | undefined): Range[] {
  if (predicate.kind === 'or')
    return joined(predicate.operands.flatMap((operand) => rangesOf(operand, column)));
  if (predicate.kind === 'and')
    return predicate.operands.reduce((ranges, operand) => common(ranges, rangesOf(operand, column)), [ALL]);
  if (!('column' in predicate) || predicate.column !== column) return [ALL];
  if (predicate.kind === 'null') return [];
  if (predicate.kind === 'in') return joined(predicate.values.map(around));
  if (predicate.kind !== 'compare') return [ALL];
  const { first, last } = around(predicate.value);
  const isWhole = first === last;
  switch (predicate.operator) {
    case '=':
      return [{ first, last }];
    case '<':
    case '<=':
      return [{ ...ALL, last: isWhole && predicate.operator === '<' ? last - 1 : last }];
    case '>':
    case '>=':
      return [{ ...ALL, first: isWhole && predicate.operator === '>' ? first + 1 : first }];
    case '<>':
      return [ALL];
  }
}

export function common(left: readonly Range[], right: readonly Range[]): Range[] {
  return left.flatMap((a) =>
    right
      .map((b) => ({ first: Math.max(a.first, b.first), last: Math.min(a.last, b.last) }))
      .filter(({ first, last }) => first <= last),
  );
}

/** Ascending, and without the gaps that have fewer than `leastGap` numbers. */
export function joined(ranges: readonly Range[], leastGap = 1): Range[] {
  const result: Range[] = [];
  for (const range of ranges.toSorted((a, b) => (a.first < b.first ? -1 : 1))) {
    const previous = result.at(-1);
    if (!previous || range.first - previous.last > leastGap) result.push(range);
    else result[result.length - 1] = { first: previous.first, last: Math.max(previous.last, range.last) };
  }
  return result;
}

/** Closes the narrowest gaps until few enough ranges are left. */
export function atMost(count: number, ranges: readonly Range[]): Range[] {
  const gaps = ranges.slice(1).map(({ first }, index) => first - (ranges[index]?.last ?? 0));
  return joined(ranges, gaps.sort((a, b) => b - a)[count - 1] ?? 1);
}

/** For a LIMIT: pieces of growing size, from one end on, so that reading can stop once there are enough rows. */
export function steps({ first, last }: Range, limit = Infinity, from: keyof Range = 'first'): Range[] {
  if (from === 'last') return steps(mirrored({ first, last }), limit).map(mirrored);
  const ranges: Range[] = [];
  for (let start = first, size = Math.max(limit, LEAST_STEP); start <= last; start += size, size *= 2)
    ranges.push({ first: start, last: Math.min(last, start + size - 1) });
  return ranges;
}

function mirrored({ first, last }: Range): Range {
  return { first: -last, last: -first };
}

/** The whole numbers next to a constant. */
function around(constant: Constant): Range {
  if (constant.kind !== 'decimal' && constant.kind !== 'instant') return ALL;
  const [whole = '', fraction = ''] = String(constant.value).split('.');
  const slack = /[1-9]/.test(fraction) ? 1 : 0;
  return { first: Number(whole) - slack, last: Number(whole) + slack };
}
