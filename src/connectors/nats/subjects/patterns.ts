import { escapeRegex } from '../../../formats/escape-regex.js';

export const EVERYTHING = '>';

/** A server drops the connection over a line of more than 4,096 bytes, which also holds a reply subject and sizes. */
const MOST_BYTES = 3500;

/** Why the text is neither a subject nor a pattern, in words that follow "it". */
export function patternFault(text: string): string | undefined {
  if (/[ \p{Cc}]/u.test(text)) return 'holds a space or a control character';
  if (/^$|^\.|\.\.|\.$/.test(text)) return 'has an empty token';
  if (/(^|\.)>\./.test(text)) return 'goes on after ">"';
  return isTooLong(text) ? `is longer than ${MOST_BYTES} bytes` : undefined;
}

function isTooLong(text: string): boolean {
  return 3 * text.length > MOST_BYTES && Buffer.byteLength(text) > MOST_BYTES;
}

export function hasWildcard(pattern: string): boolean {
  return /(^|\.)[*>](\.|$)/.test(pattern);
}

/** Tests whether a subject matches any of the patterns. */
export function matcherOf(patterns: readonly string[]): (subject: string) => boolean {
  if (patterns.includes(EVERYTHING)) return () => true;
  const literals = new Set(patterns);
  const sourceOf = (token: string): string =>
    token === '*' ? '[^.]+' : token === '>' ? '[^]+' : escapeRegex(token);
  const sources = patterns.filter(hasWildcard).map((pattern) => pattern.split('.').map(sourceOf).join('\\.'));
  const regex = new RegExp(`^(?:${sources.join('|') || '(?!)'})$`);
  return (subject) => literals.has(subject) || regex.test(subject);
}

/** The pattern of the subjects that match both, if there are any. */
function intersection(a: string, b: string): string | undefined {
  const [left, right] = [a.split('.'), b.split('.')];
  const both: string[] = [];
  for (const [index, token] of left.entries()) {
    const other = right[index];
    if (other === undefined) return undefined;
    if (token === '>' || other === '>')
      return [...both, ...(token === '>' ? right : left).slice(index)].join('.');
    if (token !== other && token !== '*' && other !== '*') return undefined;
    both.push(token === '*' ? other : token);
  }
  return left.length === right.length ? both.join('.') : undefined;
}

export function intersections(left: readonly string[], right: readonly string[]): string[] {
  return left.flatMap((a) => right.flatMap((b) => intersection(a, b) ?? []));
}

/** Without the patterns that another one includes. */
export function withoutIncluded(patterns: readonly string[]): string[] {
  const distinct = [...new Set(patterns)];
  const wide = distinct.filter(hasWildcard);
  return distinct.filter((a) => !wide.some((b) => a !== b && intersection(a, b) === a));
}

/** Whether some subject matches two of them. None may include another. */
export function overlap(patterns: readonly string[]): boolean {
  const wide = patterns.filter(hasWildcard);
  return wide.some((a) => wide.some((b) => a !== b && intersection(a, b) !== undefined));
}

/** One pattern, as narrow as can be, that includes all of them. */
export function cover(patterns: readonly string[]): string {
  const lists = patterns.map((pattern) => pattern.split('.'));
  const tokens: string[] = [];
  for (let index = 0; lists.some((list) => index < list.length); index++) {
    const [first = '', other] = new Set(lists.map((list) => list[index] ?? ''));
    const isUneven =
      lists.some((list) => list.length === index + 1) && lists.some((list) => list.length > index + 1);
    if (isUneven || lists.some((list) => list[index] === '>')) return [...tokens, '>'].join('.');
    tokens.push(other === undefined ? first : '*');
  }
  return tokens.join('.');
}
