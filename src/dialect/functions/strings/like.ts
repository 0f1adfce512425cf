import { quoteText } from '../../../duckdb-sql/quote.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { BOOL, TEXT } from '../../types/expression-type.js';
import { toText } from '../../types/to-text.js';
import { callback } from '../callback.js';
import { custom, scalar, type Call, type FunctionDefinition } from '../definition.js';

const OPERATORS = { '~~': 'LIKE', '!~~': 'NOT LIKE', '~~*': 'ILIKE', '!~~*': 'NOT ILIKE' };
const FUNCTIONS = { like: 'LIKE', notlike: 'NOT LIKE' };

/** DuckDB backtracks over each `%` and cannot be interrupted meanwhile, so patterns with more go to RE2. */
const MAX_WILDCARDS = 4;

const likeRegex: ScalarFunction = {
  name: 'sluice_like_regex',
  parameters: ['VARCHAR'],
  returns: 'VARCHAR',
  compute: regexOf,
};

const likeEscape: ScalarFunction = {
  name: 'sluice_like_escape',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: withBackslashEscapes,
};

export const likeCallbacks: readonly ScalarFunction[] = [likeRegex, likeEscape];

export const likeOperators: readonly FunctionDefinition[] = [
  ...Object.entries({ ...OPERATORS, ...FUNCTIONS }).flatMap(([name, keyword]) =>
    (['text', 'bpchar'] as const).map((kind) =>
      custom(name, [kind, 'text'], (call) => ({ sql: like(keyword, call), type: BOOL })),
    ),
  ),
  // Each byte stands for a character of its own.
  ...Object.entries({ '~~': '', '!~~': 'NOT ', like: '', notlike: 'NOT ' }).map(([name, negation]) =>
    scalar(name, ['bytea', 'bytea'], 'bool', (bytes, pattern) => {
      const regex = `${likeRegex.name}(pg.latin1_text(${pattern}))`;
      return `(${negation}regexp_full_match(pg.latin1_text(${bytes}), ${regex}))`;
    }),
  ),
  callback('like_escape', ['text', 'text'], 'text', likeEscape),
];

export function assertEscapeCharacter(escape: string): void {
  if ([...escape].length <= 1) return;
  throw new SluiceError(SqlState.invalidEscapeSequence, 'invalid escape string', {
    hint: 'Escape string must be empty or one character.',
  });
}

function like(keyword: string, { args, sql: [subject = '', pattern = ''] }: Call): string {
  const text = toText(subject, args[0]?.type ?? TEXT);
  const fold = (sql: string): string => (keyword.endsWith('ILIKE') ? `lower(${sql})` : sql);
  const byRegex = (regex: string): string =>
    `(${keyword.startsWith('NOT') ? 'NOT ' : ''}regexp_full_match(${fold(text)}, ${fold(regex)}))`;
  const escaping = `(${text} ${keyword} ${pattern} ESCAPE '\\')`;
  const constant = args[1]?.constant;
  if (typeof constant !== 'string') {
    const isRisky = `regexp_matches(${pattern}, '(?s)(%.*){${MAX_WILDCARDS + 1}}')`;
    return `(CASE WHEN ${isRisky} THEN ${byRegex(`${likeRegex.name}(${pattern})`)} WHEN contains(${pattern}, '\\') THEN ${escaping} ELSE ${text} ${keyword} ${pattern} END)`;
  }
  const pieces = piecesOf(constant);
  if (pieces.filter((piece) => piece.startsWith('%')).length > MAX_WILDCARDS)
    return byRegex(quoteText(regexOf(constant)));
  // DuckDB's LIKE has no escape character unless one is named, and naming one takes it off its fast paths.
  if (pieces.includes('\\%') || pieces.includes('\\_')) return escaping;
  return `(${text} ${keyword} ${quoteText(pieces.map(characterOf).join(''))})`;
}

/** Characters, each with its escape, and runs of `%`. */
function piecesOf(pattern: string): string[] {
  const pieces: string[] = pattern.match(/%+|\\?./gsu) ?? [];
  if (pieces.at(-1) !== '\\') return pieces;
  throw new SluiceError(SqlState.invalidEscapeSequence, 'LIKE pattern must not end with escape character');
}

function characterOf(piece: string): string {
  return piece.replace(/^\\/, '');
}

function regexOf(pattern: string): string {
  const translate = (piece: string): string => {
    if (piece.startsWith('%')) return '.*';
    return piece === '_' ? '.' : characterOf(piece).replace(/[!-/:-@[-`{-~]/, '\\$&');
  };
  return `(?s)${piecesOf(pattern).map(translate).join('')}`;
}

function withBackslashEscapes(pattern: string, escape: string): string {
  assertEscapeCharacter(escape);
  let isEscaped = false;
  return Array.from(pattern, (character) => {
    const wasEscaped = isEscaped;
    isEscaped = character === escape && !wasEscaped;
    if (isEscaped) return '\\';
    return character === '\\' && !wasEscaped ? '\\\\' : character;
  }).join('');
}
