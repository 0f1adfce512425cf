import { ATTRIBUTE, malformed, newFields, TEXT, type Fields, type FieldValue } from './field-value.js';

/*
 * An XML library will not do here. White space around a value is layout unless it is written as a character
 * reference or in CDATA, and a library does not tell the two apart; nor does it let control characters through.
 */

/** Groups: CDATA, the name in an end tag, the name in a start tag, its attributes, its closing slash. */
export const MARKUP =
  /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|<\?[^]*?\?>|<!DOCTYPE(?:[^>[]|\[[^\]]*\])*>|<\/([^\s<>]+)\s*>|<([^\s<>/!?]+)((?:\s+[^\s<>=/]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/g;
export const XML_NAME = /^[\p{L}_][\p{L}\p{N}_.:-]*$/u;
const ATTRIBUTES = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

interface OpenElement {
  readonly name: string;
  fields: Fields | undefined;
  /** Still escaped. */
  text: string;
  readonly keepsSpace: boolean;
}

/** The attributes and children of the one element that `xml` holds. */
export function parseXmlRecord(xml: string): Fields {
  const open: OpenElement[] = [];
  let record: Fields | undefined;
  let position = 0;
  for (const match of xml.matchAll(MARKUP)) {
    const [whole, data, endName, name, attributes = '', slash] = match;
    addText(open.at(-1), xml.slice(position, match.index), data);
    position = match.index + whole.length;
    if (name !== undefined) {
      if (record) throw malformed('xml', 'it holds more than one element');
      open.push(openElement(name, attributes, open.at(-1)));
    }
    if (endName === undefined && !slash) continue;

    const element = open.pop();
    if (!element || element.name !== (endName ?? name))
      throw malformed('xml', `</${endName}> is out of place`);
    const value = valueOf(element);
    const parent = open.at(-1);
    if (parent) addChild((parent.fields ??= newFields()), element.name, value);
    else record = typeof value === 'string' ? Object.assign(newFields(), value && { [TEXT]: value }) : value;
  }
  if (!record) throw malformed('xml', open[0] ? `<${open[0].name}> is not closed` : 'it holds no element');
  addText(undefined, xml.slice(position), undefined);
  return record;
}

function openElement(name: string, attributes: string, parent: OpenElement | undefined): OpenElement {
  let fields: Fields | undefined;
  let keepsSpace = parent?.keepsSpace ?? false;
  for (const [, key = '', double, single = ''] of attributes ? attributes.matchAll(ATTRIBUTES) : []) {
    const value = unescaped((double ?? single).replace(/\r\n|[\t\n\r]/g, ' '));
    if (key === 'xml:space') keepsSpace = value === 'preserve';
    else if (!/^xmlns(?::|$)/.test(key)) (fields ??= newFields())[ATTRIBUTE + key] = value;
  }
  return { name, fields, text: '', keepsSpace };
}

function addText(element: OpenElement | undefined, text: string, data: string | undefined): void {
  if (text.includes('<')) throw malformed('xml', 'a tag cannot be read');
  if (!element) {
    if (text.trim() !== '') throw malformed('xml', 'it has text outside its element');
    return;
  }
  element.text += text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  if (data) element.text += data.replace(/[& \t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function valueOf({ fields, text, keepsSpace }: OpenElement): string | Fields {
  const trimmed = withoutLayout(text);
  const value = unescaped(keepsSpace && (trimmed !== '' || !fields) ? text : trimmed);
  if (!fields) return value;
  if (value !== '') fields[TEXT] = value;
  return fields;
}

function withoutLayout(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (start < end && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

function addChild(fields: Fields, name: string, value: FieldValue): void {
  const earlier = fields[name];
  if (earlier === undefined) fields[name] = value;
  else if (Array.isArray(earlier)) earlier.push(value);
  else fields[name] = [earlier, value];
}

export function unescaped(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(
    /&(?:#(\d+);|#x([\da-f]+);|(\w+);)?/gi,
    (whole, decimal?: string, hex?: string, name?: string) => {
      const code = decimal === undefined ? parseInt(hex ?? '', 16) : Number(decimal);
      const character = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name ?? '');
      if (character === undefined) throw malformed('xml', `"${whole}" is not a known entity`);
      return character;
    },
  );
}
