import type { ScalarFunction, ScalarValue } from '../../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { findMatches, type Match, type Span } from './find-matches.js';
import { parseRegex } from './parse-regex.js';
import type { Regex } from './regex-node.js';
import { Subject } from './subject.js';

/* What RE2 cannot do as PostgreSQL does. Each takes the text, the pattern and the flags, then arguments of its own. */

interface Search {
  readonly subject: Subject;
  readonly regex: Regex;
  readonly isGlobal: boolean;
}

const MAX_REMEMBERED = 500;
const remembered = new Map<string, Regex>();

/** The flag `g` is not the pattern's concern. */
export function regexOf(pattern: string, flags: string): Regex {
  const key = `${flags}\0${pattern}`;
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  const regex = remembered.get(key) ?? parseRegex(pattern, flags.replaceAll('g', ''));
  remembered.set(key, regex);
  return regex;
}

export const regexCallbacks = {
  test: define(
    'test',
    [],
    'BOOLEAN',
    ({ subject, regex }) => subject.reachAnywhere(regex.root, -1).length > 0,
  ),

  /** A JSON array for each match, of its captures or else of itself. */
  captures: define('captures', [], 'VARCHAR', (search) => {
    const matches = matchesOf(search, 1n, search.isGlobal ? 0n : 1n);
    const texts = (match: Match): (string | null)[] =>
      match.slice(search.regex.captures > 0 ? 1 : 0).map((span) => textOf(search, span));
    return JSON.stringify(matches.map(texts));
  }),

  /** An `n` of 0 means all matches. */
  replace: define(
    'replace',
    ['VARCHAR', 'BIGINT', 'BIGINT'],
    'VARCHAR',
    (search, by: string, start: bigint, n: bigint) => {
      const matches = matchesOf(search, start, atLeast(0, n, 'n'));
      const pieces = between(
        search,
        matches.map(([whole]) => whole),
      );
      const replacement = (match: Match): string =>
        by.replace(/\\([1-9&\\])/g, (_, mark: string) =>
          mark === '\\' ? mark : (textOf(search, match[Number(mark) || 0]) ?? ''),
        );
      return pieces
        .map((piece, index) => piece + (matches[index] ? replacement(matches[index]) : ''))
        .join('');
    },
  ),

  split: define('split', [], 'VARCHAR', (search) => {
    const spans = matchesOf(search, 1n, 0n).map(([whole]) => whole);
    // An empty match separates nothing at either end of the text, or just after another match.
    const separators = spans.filter(
      ([start, end], index) => start < search.subject.length && end > (spans[index - 1]?.[1] ?? 0),
    );
    return JSON.stringify(between(search, separators));
  }),

  count: define('count', ['BIGINT'], 'BIGINT', (search, start: bigint) =>
    BigInt(matchesOf(search, start, 0n).length),
  ),

  instr: define(
    'instr',
    ['BIGINT', 'BIGINT', 'BIGINT', 'BIGINT'],
    'BIGINT',
    (search, start: bigint, n: bigint, end: bigint, capture: bigint) => {
      if (end !== 0n && end !== 1n) throw invalidParameter('endoption', end);
      return BigInt((spanOf(search, start, n, capture)?.[Number(end)] ?? -1) + 1);
    },
  ),

  substr: define(
    'substr',
    ['BIGINT', 'BIGINT', 'BIGINT'],
    'VARCHAR',
    (search, start: bigint, n: bigint, capture: bigint) => textOf(search, spanOf(search, start, n, capture)),
  ),
};

function define(
  name: string,
  parameters: ScalarFunction['parameters'],
  returns: ScalarFunction['returns'],
  compute: (search: Search, ...rest: never[]) => ScalarValue | null,
): ScalarFunction {
  return {
    name: `sluice_regex_${name}`,
    parameters: ['VARCHAR', 'VARCHAR', 'VARCHAR', ...parameters],
    returns,
    compute: (text: string, pattern: string, flags: string, ...rest: never[]) =>
      compute(
        { subject: new Subject(text), regex: regexOf(pattern, flags), isGlobal: flags.includes('g') },
        ...rest,
      ),
  };
}

/** The `n`th match from a position that counts from 1, or all if `n` is 0. */
function matchesOf({ regex, subject }: Search, start: bigint, n: bigint): Match[] {
  const matches: Match[] = [];
  for (const match of findMatches(regex, subject, Number(atLeast(1, start, 'start')) - 1)) {
    if (matches.push(match) === Number(n)) return [match];
  }
  return n === 0n ? matches : [];
}

function spanOf(search: Search, start: bigint, n: bigint, capture: bigint): Span | undefined {
  const number = Number(atLeast(0, capture, 'subexpr'));
  const [match] = matchesOf(search, start, atLeast(1, n, 'n'));
  return match?.[number === 1 && search.regex.captures === 0 ? 0 : number];
}

function textOf({ subject }: Search, span: Span | undefined): string | null {
  return span ? subject.slice(...span) : null;
}

function between({ subject }: Search, spans: readonly Span[]): string[] {
  return [...spans, [subject.length]].map(([start], index) =>
    subject.slice(spans[index - 1]?.[1] ?? 0, start),
  );
}

function atLeast(least: number, value: bigint, name: string): bigint {
  if (value < least) throw invalidParameter(name, value);
  return value;
}

function invalidParameter(name: string, value: bigint): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, `invalid value for parameter "${name}": ${value}`);
}
