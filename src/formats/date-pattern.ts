/** What a run of one pattern letter stands for. */
export type DateField =
  | 'year'
  | 'month'
  | 'month-name'
  | 'day'
  | 'day-of-year'
  | 'weekday'
  /** From 0 to 23. */
  | 'hour'
  /** From 1 to 12. The pattern then has a `meridiem` too. */
  | 'clock-hour'
  | 'meridiem'
  | 'minute'
  | 'second'
  | 'fraction'
  | 'offset';

/** `width` is how often the letter is written. A number of width 1 is not padded; a year of width 2 lies in 20xx. */
export interface FieldToken {
  readonly kind: DateField;
  readonly letter: string;
  readonly width: number;
}

export type DateToken = FieldToken | { readonly kind: 'literal'; readonly text: string };

const LETTERS: Readonly<Record<string, readonly [kind: DateField, mostWidth: number]>> = {
  y: ['year', 4],
  u: ['year', 4],
  M: ['month', 4],
  d: ['day', 2],
  D: ['day-of-year', 3],
  E: ['weekday', 4],
  H: ['hour', 2],
  h: ['clock-hour', 2],
  a: ['meridiem', 2],
  m: ['minute', 2],
  s: ['second', 2],
  S: ['fraction', 9],
  X: ['offset', 3],
  x: ['offset', 3],
  Z: ['offset', 3],
};

const MOST_LENGTH = 500;

const PIECE = /''|'((?:[^']|'')+)'|([A-Za-z])\2*|[^A-Za-z']+|'/g;

/**
 * The tokens of a Java date pattern such as `MM/dd/yyyy hh:mm:ss a`. No two literals are neighbours, and no field
 * comes twice. Throws an `Error` whose message completes the sentence `option "x" ...`.
 */
export function parseDatePattern(pattern: string): readonly DateToken[] {
  if (pattern.length > MOST_LENGTH) throw new Error(`must have at most ${MOST_LENGTH} characters`);
  const tokens: DateToken[] = [];
  for (const [piece, quoted, letter] of pattern.matchAll(PIECE)) {
    if (piece === "'") throw new Error('has a quote that is not closed');
    if (letter !== undefined) {
      tokens.push(fieldToken(letter, piece.length));
      continue;
    }
    const text = (quoted ?? piece).replaceAll("''", "'");
    const last = tokens.at(-1);
    if (last?.kind === 'literal') tokens[tokens.length - 1] = { kind: 'literal', text: last.text + text };
    else tokens.push({ kind: 'literal', text });
  }
  assertCoherent(fieldsOf(tokens).map(({ kind }) => (kind === 'month-name' ? 'month' : kind)));
  return tokens;
}

/** Validates an option that holds a pattern, and keeps its text. */
export function datePattern(pattern: string): string {
  parseDatePattern(pattern);
  return pattern;
}

export function fieldsOf(tokens: readonly DateToken[]): FieldToken[] {
  return tokens.filter((token): token is FieldToken => token.kind !== 'literal');
}

function fieldToken(letter: string, width: number): FieldToken {
  const [kind, mostWidth = 0] = LETTERS[letter] ?? [];
  if (kind === undefined || width > mostWidth) {
    throw new Error(
      `must be a date pattern such as yyyy-MM-dd HH:mm:ss, in which "${letter.repeat(width)}" means nothing; ` +
        'put plain letters in single quotes',
    );
  }
  return { kind: kind === 'month' && width > 2 ? 'month-name' : kind, letter, width };
}

function assertCoherent(fields: readonly DateField[]): void {
  const has = (field: DateField): boolean => fields.includes(field);
  const repeated = fields.find((field, index) => fields.indexOf(field) < index);
  if (repeated) throw new Error(`has the ${repeated} twice (MM is the month and mm the minute)`);
  if (!has('year')) throw new Error('must have a year, as in yyyy-MM-dd');
  if (has('day-of-year') && (has('month') || has('day'))) {
    throw new Error('has D, the day of the year, where the day of the month is d');
  }
  if (has('day') && !has('month'))
    throw new Error('has a day but no month (MM is the month and mm the minute)');
  if (has('clock-hour') !== has('meridiem') || (has('hour') && has('clock-hour'))) {
    throw new Error('must give the hour either as HH, or as hh together with a for AM or PM');
  }
  if (has('minute') && !has('hour') && !has('clock-hour')) {
    throw new Error('has a minute but no hour (MM is the month and mm the minute)');
  }
}
