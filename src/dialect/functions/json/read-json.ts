import { elementsOf, isContainer, jsonKind, membersOf, unquoted } from './json-text.js';

/** A key, a position, or in brackets a text that is either, as the value there calls for. */
export type Step = string | number | null | readonly [string | null];

export function valueAt(json: string, steps: readonly Step[], isJsonb: boolean): string | undefined {
  return steps.reduce<string | undefined>((value, step) => value && child(value, step, isJsonb), json.trim());
}

function child(json: string, step: Step, isJsonb: boolean): string | undefined {
  const kind = jsonKind(json);
  const key = typeof step === 'object' ? step?.[0] : step;
  if (kind === 'object') return membersOf(json).findLast(([name]) => name === key)?.[1];
  // A `jsonb` scalar is held as an array of one item, and `->` lets that show.
  if (typeof step === 'number') return (kind === 'array' ? elementsOf(json) : isJsonb ? [json] : []).at(step);
  const position = typeof step === 'object' && typeof key === 'string' ? positionIn(key) : undefined;
  return kind === 'array' && position !== undefined ? elementsOf(json).at(position) : undefined;
}

export function positionIn(step: string): number | undefined {
  return /^\s*[+-]?\d+$/.test(step) ? Number(step) : undefined;
}

/** `@>`. */
export function containsJsonb(whole: string, part: string): boolean {
  return holds(whole, jsonKind(whole) === 'array' && !isContainer(part) ? `[${part}]` : part);
}

function holds(whole: string, part: string): boolean {
  const kind = jsonKind(whole);
  if (kind !== jsonKind(part)) return false;
  if (kind === 'array') {
    const items = elementsOf(whole);
    return elementsOf(part).every((wanted) => items.some((item) => holds(item, wanted)));
  }
  if (kind !== 'object') return withoutTrailingZeros(whole) === withoutTrailingZeros(part);
  const members = new Map(membersOf(whole));
  return membersOf(part).every(([key, wanted]) => members.has(key) && holds(members.get(key) ?? '', wanted));
}

/** What `?` looks among. */
export function namesIn(json: string): string[] {
  if (jsonKind(json) === 'object') return membersOf(json).map(([key]) => key);
  return (jsonKind(json) === 'array' ? elementsOf(json) : [json])
    .filter((item) => jsonKind(item) === 'string')
    .map(unquoted);
}

/** The same text for all `jsonb` values that are equal. */
export function withoutTrailingZeros(jsonb: string): string {
  return jsonb.replace(/"(?:[^"\\]|\\.)*"|\.\d+/g, (token) =>
    token.startsWith('.') ? token.replace(/\.?0*$/, '') : token,
  );
}

/** A text whose code points sort as PostgreSQL sorts the value. */
export function jsonbOrder(jsonb: string): string {
  return jsonb === '[]' ? '' : orderOf(jsonb);
}

function orderOf(json: string): string {
  const counted = (count: number): string => String(count).padStart(10, '0');
  const ended = (text: string): string => `${Buffer.from(text).toString('hex')}!`;
  switch (jsonKind(json)) {
    case 'null':
      return '0';
    case 'string':
      return `1${ended(unquoted(json))}`;
    case 'number': {
      const [whole = '', fraction = ''] = withoutTrailingZeros(json).replace('-', '').split('.');
      const size = counted(whole.length) + whole + fraction;
      return json.startsWith('-')
        ? `2${size.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`
        : `3${size}!`;
    }
    case 'boolean':
      return `4${json}`;
    case 'array':
    case 'object': {
      const elements = elementsOf(json);
      return `${json.charAt(0)}${counted(elements.length)}${elements.map(orderOf).join('')}`;
    }
  }
}

export function prettyJsonb(json: string, indent = ''): string {
  if (!isContainer(json)) return json;
  const inner = `${indent}    `;
  const lines =
    jsonKind(json) === 'array'
      ? elementsOf(json).map((item) => prettyJsonb(item, inner))
      : membersOf(json).map(([key, value]) => `${JSON.stringify(key)}: ${prettyJsonb(value, inner)}`);
  return `${json.charAt(0)}${lines.map((line) => `\n${inner}${line}`).join(',')}\n${indent}${json.slice(-1)}`;
}
