import { unsupported } from '../../../errors/sluice-error.js';

/** Longer keywords come before those that they start with. */
// prettier-ignore
const KEYWORDS = [
  'A.D.', 'A.M.', 'AD', 'AM', 'B.C.', 'BC', 'CC', 'DAY', 'DDD', 'DD', 'DY', 'D', 'FF1', 'FF2', 'FF3', 'FF4', 'FF5', 'FF6',
  'FX', 'HH24', 'HH12', 'HH', 'IDDD', 'ID', 'IW', 'IYYY', 'IYY', 'IY', 'I', 'J', 'MI', 'MM', 'MONTH', 'MON', 'MS', 'OF',
  'P.M.', 'PM', 'Q', 'RM', 'SSSSS', 'SSSS', 'SS', 'TZH', 'TZM', 'TZ', 'US', 'WW', 'W', 'Y,YYY', 'YYYY', 'YYY', 'YY', 'Y',
] as const;

export type DateKeyword = (typeof KEYWORDS)[number];

export interface DateField {
  readonly keyword: DateKeyword;
  readonly letters: 'upper' | 'lower' | 'title';
  /** `FM` leaves out all padding, and `TM` that of names. */
  readonly prefix?: 'FM' | 'TM';
  readonly ordinal?: 'TH' | 'th';
}

export interface TemplateText {
  /** One character. */
  readonly text: string;
  readonly isQuoted: boolean;
}

export type DateTemplate = readonly (DateField | TemplateText)[];

const MAX_LENGTH = 1000;

const SPELLINGS = [
  'Day',
  'Dy',
  'Month',
  'Mon',
  ...KEYWORDS,
  ...KEYWORDS.map((keyword) => keyword.toLowerCase()),
];

/** Quoted text, or one character, in any template. */
export const TEXT_PIECE = String.raw`"(?<quoted>(?:\\.|[^"])*)"?|\\(?<character>")|(?<other>.)`;

const PIECE = new RegExp(
  `(?<prefix>FM|fm|TM|tm)?(?:(?<word>${SPELLINGS.join('|').replaceAll('.', '\\.')})(?<suffix>TH|th|SP)?|${TEXT_PIECE}|$)`,
  'gsu',
);

/** Reads a pattern of `to_char`, `to_date` or `to_timestamp`. */
export function parseDateTemplate(pattern: string): DateTemplate {
  return piecesOf(pattern, PIECE).flatMap(({ groups = {} }): DateTemplate => {
    const { prefix, word, suffix } = groups;
    if (word === undefined) return textOfPiece(groups);
    const keyword = word.toUpperCase() as DateKeyword;
    return [
      {
        keyword,
        letters: word === keyword ? 'upper' : word === word.toLowerCase() ? 'lower' : 'title',
        prefix: prefix?.toUpperCase() as DateField['prefix'],
        ordinal: suffix === 'TH' || suffix === 'th' ? suffix : undefined,
      },
    ];
  });
}

export function piecesOf(pattern: string, piece: RegExp): RegExpExecArray[] {
  if (pattern.length <= MAX_LENGTH) return [...pattern.matchAll(piece)];
  throw unsupported(`a pattern of more than ${MAX_LENGTH} characters`);
}

export function textOfPiece({
  quoted,
  character,
  other,
}: Record<string, string | undefined>): TemplateText[] {
  const text = quoted?.replace(/\\(.)/gsu, '$1') ?? character ?? other ?? '';
  return Array.from(text, (one) => ({ text: one, isQuoted: quoted !== undefined }));
}
