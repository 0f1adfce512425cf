import { SaxesParser } from 'saxes';
import { badLine } from '../file-error.js';
import { unescapeCodes, withoutPrefix } from './escapes.js';

/** An attribute counts as a child whose name begins with `@`. */
export interface XmlNode {
  readonly name: string;
  readonly children: XmlNode[];
  text: string;
  readonly isNil?: boolean;
}

type XmlParser = SaxesParser<{ xmlns: false; defaultXMLVersion: '1.0'; forceXMLVersion: true }>;

/** Only a short, plain text is taken for an entity, so none can fetch a file or swell by naming others. */
const PLAIN_ENTITY = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"&<%]{0,200})"|'([^'&<%]{0,200})')\s*>/g;
const NOT_DATA = /^(xmlns$|xmlns:|xml:space$|xsi:)/;

/**
 * A strict parser, except that records may follow one another without a root around them. `onEntity` hears of each use of
 * an entity that the document declares.
 */
export function xmlParser(onEntity?: (text: string) => void): XmlParser {
  const parser: XmlParser = new SaxesParser({
    xmlns: false,
    defaultXMLVersion: '1.0',
    forceXMLVersion: true,
  });
  parser.on('doctype', (doctype) => {
    for (const [, name = '', double, single = ''] of doctype.matchAll(PLAIN_ENTITY)) {
      const get = (): string => {
        onEntity?.(double ?? single);
        return double ?? single;
      };
      Object.defineProperty(parser.ENTITIES, name, { get, configurable: true });
    }
  });
  parser.on('error', ({ message }) => {
    if (message.includes('only one root')) return;
    const fault = message.replace(/^\d+:\d+: |\.$/g, '');
    const hint = 'Sluice expands only entities that the document itself declares as a short, plain text.';
    throw badLine(parser.line, `invalid XML: ${fault}`, fault === 'undefined entity' ? hint : undefined);
  });
  return parser;
}

/** The node for an element that has just opened. */
export function nodeOf(tag: string, attributes: Readonly<Record<string, string>>): XmlNode {
  const children: XmlNode[] = [];
  for (const name in attributes) {
    if (!NOT_DATA.test(name))
      children.push({ name: `@${nameOf(name)}`, children: [], text: attributes[name] ?? '' });
  }
  const nil = attributes['xsi:nil'];
  return { name: nameOf(tag), children, text: '', isNil: nil === 'true' || nil === '1' };
}

export function nameOf(tag: string): string {
  return unescapeCodes(withoutPrefix(tag));
}
