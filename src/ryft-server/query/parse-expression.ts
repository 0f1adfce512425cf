import { parseOptions } from './parse-options.js';
import { parseClockRange, parseValueRange } from './parse-range.js';
import type { Expression, PatternExpression, Term, TermOptions } from './query.js';
import { quoted, type Scanner } from './scanner.js';

/** What the request's parameters give to a term that does not say otherwise. */
export interface TermDefaults {
  /** The primitive of a pattern that names none. */
  readonly primitive: PatternExpression['kind'];
  readonly options: TermOptions;
}

type Search = Pick<Term, 'expression' | 'options'>;

const SPELLINGS: readonly (readonly [Expression['kind'], ...string[]])[] = [
  ['EXACT', 'ES'],
  ['HAMMING', 'FHS'],
  ['EDIT_DISTANCE', 'FEDS', 'EDIT', 'EDIT_DIST'],
  ['PCRE2', 'REGEX', 'REGEXP', 'RE'],
  ['DATE'],
  ['TIME'],
  ['NUMBER', 'NUMERIC'],
  ['CURRENCY', 'MONEY'],
  ['IPV4'],
  ['IPV6'],
  ['PIP'],
  ['PIR'],
];

export function parseExpression(scanner: Scanner, defaults: TermDefaults): Search {
  if (startsPattern(scanner)) {
    return patternExpression(defaults.primitive, parsePattern(scanner), defaults.options);
  }
  const { text } = scanner.next();
  const kind = SPELLINGS.find((names) => names.includes(text.toUpperCase()))?.[0];
  if (kind === undefined) throw new Error(`${quoted(text)} is unexpected expression`);
  scanner.expect('(');
  const search = parseArguments(scanner, kind, defaults.options);
  scanner.expect(')');
  return search;
}

export function parsePattern(scanner: Scanner): string[] {
  const pieces: string[] = [];
  while (startsPattern(scanner)) pieces.push(scanner.next().text);
  if (pieces.length === 0) throw new Error('no string expression found');
  return pieces;
}

/** A fuzzy search at distance 0 is an exact one, and only fuzzy searches keep a distance. */
export function patternExpression(
  kind: PatternExpression['kind'],
  pieces: readonly string[],
  options: TermOptions,
): Search {
  const distance = kind === 'HAMMING' || kind === 'EDIT_DISTANCE' ? options.distance : 0;
  return {
    expression: { kind: distance === 0 && kind !== 'PCRE2' ? 'EXACT' : kind, pieces },
    options: { ...options, distance },
  };
}

function startsPattern(scanner: Scanner): boolean {
  const { kind, text } = scanner.peek();
  return kind === 'string' || text === '?';
}

function parseArguments(scanner: Scanner, kind: Expression['kind'], defaults: TermOptions): Search {
  const withOptions = (expression: Expression, ...positional: string[]): Search => ({
    expression,
    options: { ...parseOptions(scanner, defaults, positional), distance: 0 },
  });
  switch (kind) {
    case 'DATE':
    case 'TIME':
      return withOptions({ kind, range: parseClockRange(kind, scanner.argument()) });
    case 'NUMBER':
      return withOptions({ kind, range: parseValueRange(scanner, 'NUM') }, 'SEPARATOR', 'DECIMAL');
    case 'CURRENCY':
      return withOptions({ kind, range: parseValueRange(scanner, 'CUR') }, 'SYMBOL', 'SEPARATOR', 'DECIMAL');
    case 'IPV4':
    case 'IPV6':
      return withOptions({ kind, range: parseValueRange(scanner, 'IP') });
    case 'PIP':
    case 'PIR':
      return withOptions({ kind, text: scanner.argument() });
    default:
      return patternExpression(kind, parsePattern(scanner), parseOptions(scanner, defaults, []));
  }
}
