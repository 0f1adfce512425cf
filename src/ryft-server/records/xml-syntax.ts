import { type ByteText, encodeUtf8, regexLiteral } from '../byte-text.js';
import type { FieldValue, NameTest, RecordSyntax, Span } from './record-syntax.js';
import { asideEnd, attributesOf, childrenOf, elementOf, nextTag, type Tag } from './xml-elements.js';

interface XmlLayout {
  /** The name of the element around all records, if there is one. */
  readonly wrapper: ByteText | undefined;
  readonly isNamed: NameTest;
  readonly searchesAttributes: boolean;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const ENCODED = /<!\[CDATA\[(.*?)\]\]>|&(amp|lt|gt|quot|apos);|&#(\d+|x[\da-fA-F]+);/gs;

/** Every top-level element is a record, or every child of the wrapper. Paths start inside the record. */
export function xmlSyntax({ wrapper, isNamed, searchesAttributes }: XmlLayout): RecordSyntax {
  let recordName: ByteText | undefined;
  let landmarks = /$^/g;

  /** As `elementOf`, but much quicker on long elements, since it stops only at tags of the same name. */
  function recordEnd(text: ByteText, opening: Tag): number | undefined {
    if (opening.kind === 'empty') return opening.end;
    if (opening.name !== recordName) {
      recordName = opening.name;
      landmarks = new RegExp(`<(?:[!?]|/?${regexLiteral(recordName.slice(0, 1000))})`, 'g');
    }
    landmarks.lastIndex = opening.end;
    let depth = 1;
    for (let found = landmarks.exec(text); found !== null; found = landmarks.exec(text)) {
      const tag = nextTag(text, found.index);
      if (tag === undefined) break;
      if (tag.name === recordName && tag.kind !== 'empty') depth += tag.kind === 'open' ? 1 : -1;
      if (depth === 0) return tag.end;
      landmarks.lastIndex = tag.end;
    }
    return undefined;
  }

  function nextRecord(text: ByteText, from: number): Span | undefined {
    for (let start = text.indexOf('<', from); start >= 0;) {
      const isAside = text[start + 1] === '!' || text[start + 1] === '?';
      const tag = isAside ? undefined : nextTag(text, start);
      const end = isAside ? asideEnd(text, start) : (tag?.end ?? Infinity);
      if (end > text.length) return { start };
      if (tag !== undefined && tag.kind !== 'close' && tag.name !== wrapper) {
        return { start, end: recordEnd(text, tag) };
      }
      start = text.indexOf('<', end);
    }
    return undefined;
  }

  function valuesUnder(text: ByteText, parent: Tag, [step = '', ...rest]: readonly ByteText[]): FieldValue[] {
    const values: FieldValue[] = [];
    for (const { tag, contentEnd } of childrenOf(text, parent)) {
      if (!isNamed(tag.name, step)) continue;
      if (rest.length === 0) values.push({ kind: 'plain', text: text.slice(tag.end, contentEnd) });
      else for (const value of valuesUnder(text, tag, rest)) values.push(value);
    }
    for (const [name, value] of searchesAttributes && rest.length === 0 ? attributesOf(text, parent) : []) {
      if (isNamed(name, step)) values.push({ kind: 'plain', text: value });
    }
    return values;
  }

  return {
    kind: 'xml',
    nextRecord,
    valuesAt(record, path) {
      const tag = nextTag(record, 0);
      const steps = path.filter((step) => step !== '[]');
      return tag === undefined ? [] : valuesUnder(record, tag, steps);
    },
    decode: (text) => text.replace(ENCODED, decodeOne),
  };
}

/**
 * Tells a root element from a lone record by the start of a file. A root has no sibling of its name, is not
 * called what records usually are, and holds elements of one name that have fields of their own.
 */
export function wrapperIn(sample: ByteText, recordName: ByteText | undefined): ByteText | undefined {
  const first = nextTag(sample, 0);
  if (first === undefined) return undefined;
  if (recordName !== undefined) return first.name === recordName ? undefined : first.name;
  if (/^(rec|record|row)$/i.test(first.name)) return undefined;
  const end = elementOf(sample, first)?.end ?? sample.length;
  const sibling = nextTag(sample, end);
  if (sibling?.name === first.name && !sample.slice(end, sibling.start).includes('<?xml')) return undefined;
  const children = childrenOf(sample, first);
  if (children.length === 0) return attributesOf(sample, first).length === 0 ? first.name : undefined;
  const hasFields = children.some(
    ({ tag, contentEnd }) =>
      childrenOf(sample, tag).length > 0 || (contentEnd === tag.end && attributesOf(sample, tag).length > 0),
  );
  return hasFields && new Set(children.map(({ tag }) => tag.name)).size === 1 ? first.name : undefined;
}

function decodeOne(whole: ByteText, literal?: ByteText, entity?: string, number?: string): ByteText {
  if (number === undefined) return literal ?? ENTITIES[entity ?? ''] ?? whole;
  const codePoint = Number(`0${number}`);
  return codePoint <= 0x10ffff ? encodeUtf8(String.fromCodePoint(codePoint)) : whole;
}
