import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { piecesOf, TEXT_PIECE, textOfPiece, type TemplateText } from './date-template.js';

// prettier-ignore
const KEYWORDS = ['9', '0', '.', ',', 'B', 'C', 'D', 'EEEE', 'FM', 'G', 'L', 'MI', 'PL', 'PR', 'RN', 'SG', 'SP', 'S', 'TH', 'V'] as const;

export type NumberKeyword = (typeof KEYWORDS)[number];

export interface NumberField {
  /** `D` and `G` are `.` and `,`, as in the locale C. */
  readonly keyword: NumberKeyword;
  readonly isLowerCase: boolean;
}

export interface NumberTemplate {
  readonly pieces: readonly (NumberField | TemplateText)[];
  readonly has: (...keywords: NumberKeyword[]) => boolean;
  /** How many digits there are before the point, after it, and after a `V`. */
  readonly whole: number;
  readonly decimals: number;
  readonly shift: number;
  /** The place of the first `0` before the point, from 0, and that of the last `0`, from 1. */
  readonly zerosFrom: number;
  readonly zerosTo: number;
  /** How many digits precede an `S` that comes before the point. */
  readonly digitsBeforeSign?: number;
}

const SIGNS: readonly NumberKeyword[] = ['MI', 'PL', 'SG'];

/** What each keyword must not follow. */
const CONFLICTS: Partial<Record<NumberKeyword, readonly NumberKeyword[]>> = {
  9: ['PR'],
  0: ['PR'],
  '.': ['.', 'V'],
  V: ['.'],
  S: ['S', 'PR', ...SIGNS],
  MI: ['S'],
  PL: ['S'],
  SG: ['S'],
  PR: ['S', ...SIGNS],
  EEEE: ['FM', 'S', 'PR', 'RN', 'V', ...SIGNS],
};

const WORDS = KEYWORDS.flatMap((keyword) => [keyword, keyword.toLowerCase()]).join('|');
const PIECE = new RegExp(`(?<word>${WORDS.replaceAll('.', '\\.')})|${TEXT_PIECE}`, 'gsu');

/** Reads a pattern of `to_char` or `to_number`. */
export function parseNumberTemplate(pattern: string): NumberTemplate {
  const pieces = piecesOf(pattern, PIECE).flatMap(({ groups = {} }): NumberTemplate['pieces'] => {
    if (groups.word === undefined) return textOfPiece(groups);
    const word = groups.word.toUpperCase();
    return [
      { keyword: ({ D: '.', G: ',' }[word] ?? word) as NumberKeyword, isLowerCase: word !== groups.word },
    ];
  });
  const seen = new Set<NumberKeyword>();
  const has = (...keywords: NumberKeyword[]): boolean => keywords.some((keyword) => seen.has(keyword));
  const counts = { whole: 0, decimals: 0, shift: 0, zerosFrom: Infinity, zerosTo: 0 };
  let digitsBeforeSign: number | undefined;
  for (const { keyword } of pieces.filter((piece) => 'keyword' in piece)) {
    const conflict = [...(CONFLICTS[keyword] ?? []), 'EEEE' as const].find((other) => has(other));
    if (conflict)
      throw new SluiceError(
        SqlState.syntaxError,
        `"${keyword}" cannot follow "${conflict}" in a number's pattern`,
      );
    if (keyword === '0' && !has('.')) counts.zerosFrom = Math.min(counts.zerosFrom, counts.whole);
    if (keyword === '9' && has('V')) counts.shift++;
    else if (keyword === '9' || keyword === '0') counts[has('.') ? 'decimals' : 'whole']++;
    if (keyword === '0') counts.zerosTo = counts.whole + counts.decimals;
    if (keyword === 'S' && !has('.')) digitsBeforeSign = counts.whole;
    seen.add(keyword);
  }
  return { pieces, has, ...counts, digitsBeforeSign };
}
