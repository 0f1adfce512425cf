import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { ipv4Scale, ipv6Scale } from './address-scale.js';
import { amountScale } from './amount-scale.js';
import { clockScale } from './clock-scale.js';
import { textMatcher } from './fuzzy-match.js';
import type { Scale } from './scale.js';
import type { Limit, RangeSearch, TextSearch } from './search.js';

export type Matcher = (text: string) => boolean;

/** The signs of a comparison's outcome that each operator accepts. */
const ACCEPTED: Record<Limit['operator'], readonly number[]> = {
  '=': [0],
  '<>': [-1, 1],
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
};

/** Fails if a limit is no value of its kind. */
export function matcherOf(search: TextSearch | RangeSearch): Matcher {
  switch (search.kind) {
    case 'exact':
    case 'hamming':
    case 'edit':
      return textMatcher(search);
    case 'date':
    case 'time':
      return rangeMatcher(clockScale(search.kind, search.format), search);
    case 'number':
    case 'currency':
      return rangeMatcher(amountScale(search), search);
    case 'ipv4':
      return rangeMatcher(ipv4Scale(search.octal), search);
    case 'ipv6':
      return rangeMatcher(ipv6Scale(), search);
  }
}

function rangeMatcher<Value>(scale: Scale<Value>, { kind, limits }: RangeSearch): Matcher {
  const tests = limits.map(({ operator, value: text }) => {
    const limit = scale.limit(text);
    if (limit === undefined) {
      throw new SluiceError(
        SqlState.invalidParameterValue,
        `"${text}" is not a value that contains_${kind} can compare`,
      );
    }
    return (value: Value): boolean => ACCEPTED[operator].includes(Math.sign(scale.compare(value, limit)));
  });
  return (text) => {
    for (const value of scale.valuesIn(text)) if (tests.every((test) => test(value))) return true;
    return false;
  };
}
