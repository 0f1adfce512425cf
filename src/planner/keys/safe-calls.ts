import { SEARCH_FUNCTION } from '../../search/search-of-call.js';
import type { Call } from '../plan/filter.js';
import { textOf } from '../plan/plan-values.js';
import { typeOf } from './key-constants.js';

// prettier-ignore
const ALWAYS_SAFE = new Set([
  '+', '-', '*', '/', '//', '%', 'abs', 'sign', 'ceil', 'floor', 'round', 'trunc', 'least', 'greatest', '&', '|', 'xor',
  'isfinite', 'isinf', 'isnan', 'list_contains', 'len', 'array_extract',
  '||', 'concat', 'lower', 'upper', 'length', 'strlen', 'trim', 'ltrim', 'rtrim', 'left', 'right', 'md5', 'substr',
  'substring', 'replace', 'split_part', 'strpos', 'instr', 'string_split',
  'contains', 'prefix', 'suffix', 'starts_with', 'ends_with', '^@', '~~', '!~~', '~~*', '!~~*',
  'regexp_matches', 'regexp_full_match', 'regexp_extract', 'regexp_replace', SEARCH_FUNCTION, 'sluice_input',
  'year', 'quarter', 'month', 'day', 'hour', 'minute', 'epoch_us', 'make_date', 'make_timestamp',
  'to_months', 'to_days', 'to_seconds', 'to_microseconds',
]);

const DATE_UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'];

/** Whether the call is repeatable, and `TRY` catches its every failure. Any other would abort the user's transaction. */
export function isSafeCall({ name, operands }: Call): boolean {
  const [first, , third] = operands.map((operand) =>
    operand.kind === 'constant' ? textOf(operand.value) : undefined,
  );
  const hasInterval = operands.some((operand) => typeOf(operand)?.id === 'INTERVAL');
  if (/^(not_)?i?like_escape$/.test(name)) return third === '\\';
  switch (name) {
    case 'date_trunc':
      return !hasInterval && DATE_UNITS.includes(first ?? '');
    case 'week':
    case 'dayofweek':
    case 'isodow':
      return !hasInterval;
    case 'make_timestamptz':
      return operands.length === 1;
    // The dialect has checked a zone that is a constant.
    case 'timezone':
      return first !== undefined;
    default:
      return ALWAYS_SAFE.has(name);
  }
}
