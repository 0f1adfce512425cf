import { demand } from '../../../calendar/date-errors.js';
import { isKeyword } from './keywords.js';

export interface Token {
  /** A `date` is anything with separators that is no time, so also the name of a zone. */
  readonly kind: 'time' | 'date' | 'number' | 'signed' | 'word';
  /** In lower case. */
  readonly text: string;
}

const MAX_TOKENS = 25;
const MAX_LENGTH = 256;

/** The first that fits counts. */
const SHAPES: readonly (readonly [Token['kind'] | 'gap', RegExp])[] = [
  ['time', /^\d+:[\d:.]*/],
  ['date', /^\d+([-/.])\d+\1(\d|\1)*/],
  ['date', /^\d+[-/]\d+/],
  ['number', /^\d*\.\d+/],
  ['date', /^\d+([-/.])([a-z\d]|\1)*/],
  ['number', /^(\d+|\.)/],
  ['date', /^[a-z]+[-/.][\w+/.:-]*/],
  ['word', /^[a-z]+/],
  ['signed', /^[+-]\s*\d[\d:.-]*/],
  ['word', /^[+-]\s*[a-z]+/],
  ['gap', /^[\t-\r -*,/:-@[-`{-~]+/],
];

/** Cuts a date, a time or an interval into fields where PostgreSQL does. */
export function tokenize(given: string): Token[] {
  const tokens: Token[] = [];
  let rest = given.trim().toLowerCase();
  demand(rest.length <= MAX_LENGTH);
  while (rest !== '') {
    const [kind, text] = nextToken(rest);
    rest = rest.slice(text.length);
    if (kind !== 'gap') tokens.push({ kind, text: text.replace(/\s/g, '') });
  }
  demand(tokens.length <= MAX_TOKENS);
  return tokens;
}

function nextToken(rest: string): [Token['kind'] | 'gap', string] {
  // `utc+3` is one zone, and `jan8` a month and a day.
  const [zone, word] = /^([a-z]+)[+\d][\w+/.:-]*/.exec(rest) ?? [];
  if (zone !== undefined && !isKeyword(word ?? '')) return ['date', zone];
  const shape = SHAPES.find(([, pattern]) => pattern.test(rest));
  demand(shape);
  return [shape[0], shape[1].exec(rest)?.[0] ?? rest];
}
