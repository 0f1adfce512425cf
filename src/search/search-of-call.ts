import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { plainDecimal } from '../types/plain-decimal.js';
import { layoutOf, spellIn } from './clock-scale.js';
import type { AmountNotation, Limit, Notation, RangeSearch, TextSearch } from './search.js';

/** The engine's function of a text and a `SearchCall` in JSON. */
export const SEARCH_FUNCTION = 'sluice_search';

/** The kind of a search, and the arguments of its SQL function by name, each in PostgreSQL's text form. */
export type SearchCall = Readonly<Record<string, string | null>>;

type Arguments = Readonly<Partial<Record<string, string>>>;

const OPERATORS: readonly Limit['operator'][] = ['=', '<>', '<', '<=', '>', '>='];
const EXAMPLES = { date: 'YYYY-MM-DD, DD.MM.YYYY or MM/DD/YY', time: 'HH:MM:SS or HH:MM:SS:ss' };

/** Undefined if an argument is NULL. Fails on one that makes no sense. */
export function searchOfCall(call: SearchCall): TextSearch | RangeSearch | undefined {
  if (Object.values(call).includes(null)) return undefined;
  const given = call as Arguments;
  const { kind, needle = '', distance = '0' } = given;
  if (kind === 'exact' || kind === 'hamming' || kind === 'edit') {
    if (Number(distance) < 0) throw invalid('distance', 'must not be negative');
    return { kind, needle, distance: Number(distance), caseSensitive: isTrue(given.case_sensitive) };
  }
  const notation = notationOf(given);
  const limits = limitsOf(given).map(({ operator, value }) => ({
    operator,
    value: spelled(value, notation),
  }));
  return { ...notation, limits };
}

function notationOf(given: Arguments): Notation {
  const { kind } = given;
  if (kind === 'number' || kind === 'currency') return amountNotation(kind, given);
  if (kind !== 'date' && kind !== 'time')
    return kind === 'ipv4' ? { kind, octal: isTrue(given.octal) } : { kind: 'ipv6' };
  const format = layoutOf(kind, given.format ?? '');
  if (format === undefined) throw invalid('format', `must be a layout such as ${EXAMPLES[kind]}`);
  return { kind, format };
}

function amountNotation(kind: AmountNotation['kind'], given: Arguments): AmountNotation {
  const { symbol = '', separator = '', decimal_mark: decimal = '' } = given;
  const isMark = (text: string): boolean => /^[^\p{L}\d()+-]$/u.test(text);
  if (!isMark(decimal)) throw invalid('decimal_mark', 'must be one mark, such as "." or ","');
  if (separator !== '' && (!isMark(separator) || separator === decimal)) {
    throw invalid('separator', 'must be empty, or one mark that is not the decimal mark');
  }
  if (kind === 'currency' && !/^[^\d()+-]{1,32}$/.test(symbol))
    throw invalid('symbol', 'must be a sign such as "$"');
  return { kind, symbol, separator, decimal };
}

function limitsOf({ operator: sign, value = '', low = '', high = '', bounds = '' }: Arguments): Limit[] {
  if (sign !== undefined) {
    const operator = OPERATORS.find((each) => each === (sign === '!=' ? '<>' : sign));
    if (operator) return [{ operator, value }];
    throw invalid('operator', `must be one of ${OPERATORS.join(' ')}`);
  }
  if (!/^[[(][\])]$/.test(bounds)) throw invalid('bounds', 'must be one of [] [) (] ()');
  return [
    { operator: bounds.startsWith('[') ? '>=' : '>', value: low },
    { operator: bounds.endsWith(']') ? '<=' : '<', value: high },
  ];
}

function spelled(value: string, notation: Notation): string {
  if ('decimal' in notation) return plainDecimal(value)?.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '') ?? value;
  if (!('format' in notation)) return value;
  const text = spellIn(notation.kind, notation.format, value);
  if (text === undefined) throw invalid('format', `is ${notation.format}, which cannot hold ${value}`);
  return text;
}

function isTrue(text: string | undefined): boolean {
  return text === 'true';
}

function invalid(argument: string, problem: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, `argument "${argument}" ${problem}`);
}
