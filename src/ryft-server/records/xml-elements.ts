import type { ByteText } from '../byte-text.js';

export interface Tag {
  readonly kind: 'open' | 'close' | 'empty';
  readonly name: ByteText;
  readonly start: number;
  readonly end: number;
}

interface Element {
  readonly tag: Tag;
  /** Where the closing tag starts. */
  readonly contentEnd: number;
  readonly end: number;
}

const SLASH = 0x2f;
const GREATER_THAN = 0x3e;
const SPACE = 0x20;
const REST_OF_TAG = /[^"'<>]*(?:(?:"[^"<]*"|'[^'<]*')[^"'<>]*)*>|[^>]*>/y;
const DOCUMENT_TYPE = /<![^>[]*(?:\[[^\]]*\]\s*)?>/y;
const ASIDES = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

/** The next complete tag, past text, comments, CDATA and declarations. */
export function nextTag(text: ByteText, from: number): Tag | undefined {
  let start = text.indexOf('<', from);
  while (start >= 0 && (text[start + 1] === '!' || text[start + 1] === '?')) {
    start = text.indexOf('<', asideEnd(text, start));
  }
  if (start < 0) return undefined;
  const isClosing = text.charCodeAt(start + 1) === SLASH;
  const nameStart = start + (isClosing ? 2 : 1);
  let nameEnd = nameStart;
  let code = text.charCodeAt(nameEnd);
  while (code > SPACE && code !== GREATER_THAN && code !== SLASH) code = text.charCodeAt(++nameEnd);
  const end = code === GREATER_THAN ? nameEnd + 1 : stickyEnd(REST_OF_TAG, text, nameEnd);
  if (end > text.length) return undefined;
  const kind = isClosing ? 'close' : text.charCodeAt(end - 2) === SLASH ? 'empty' : 'open';
  return { kind, name: text.slice(nameStart, nameEnd), start, end };
}

/** The element that a tag opens, or nothing if it is never closed. Other tags in it need not balance. */
export function elementOf(text: ByteText, tag: Tag): Element | undefined {
  if (tag.kind === 'empty') return { tag, contentEnd: tag.end, end: tag.end };
  let depth = 1;
  for (let inner = nextTag(text, tag.end); inner !== undefined; inner = nextTag(text, inner.end)) {
    if (inner.kind === 'empty' || inner.name !== tag.name) continue;
    depth += inner.kind === 'open' ? 1 : -1;
    if (depth === 0) return { tag, contentEnd: inner.start, end: inner.end };
  }
  return undefined;
}

/** The complete elements directly inside the one that a tag opens. */
export function childrenOf(text: ByteText, parent: Tag): Element[] {
  const children: Element[] = [];
  let tag = parent.kind === 'open' ? nextTag(text, parent.end) : undefined;
  while (tag !== undefined && tag.kind !== 'close') {
    const child = elementOf(text, tag);
    if (child === undefined) break;
    children.push(child);
    tag = nextTag(text, child.end);
  }
  return children;
}

export function attributesOf(text: ByteText, tag: Tag): [name: ByteText, value: ByteText][] {
  const found = text.slice(tag.start, tag.end).matchAll(/[\t-\r ]([^\t-\r =]+)\s*=\s*(["'])(.*?)\2/gs);
  return [...found].map(([, name = '', , value = '']) => [name, value]);
}

/** Past the end of the text if the comment, CDATA or declaration does not end in it. */
export function asideEnd(text: ByteText, start: number): number {
  const aside = ASIDES.find(([opener]) => text.startsWith(opener, start));
  if (aside === undefined) return stickyEnd(DOCUMENT_TYPE, text, start);
  const closer = text.indexOf(aside[1], start + aside[0].length);
  return closer < 0 ? text.length + 1 : closer + aside[1].length;
}

function stickyEnd(shape: RegExp, text: ByteText, start: number): number {
  shape.lastIndex = start;
  return shape.test(text) ? shape.lastIndex : text.length + 1;
}
