import { SaxesParser } from 'saxes';
import { withoutPadding } from '../byte-text.js';

type Fields = Record<string, unknown>;

interface OpenElement {
  fields: Fields | undefined;
  text: string;
}

/**
 * Reads one XML record as Ryft's server does: the record's element is dropped, values are trimmed strings,
 * prefixes go, attributes get a `-`, repeats become arrays, and text beside other keys is `#text`.
 */
export function xmlDecoder(): (text: string) => Fields {
  let open: OpenElement[] = [];
  let record: Fields = {};
  let parser = newParser();

  function newParser(): SaxesParser {
    const saxes = new SaxesParser({ position: false });
    const addText = (text: string): void => {
      const element = open.at(-1);
      if (element !== undefined) element.text += text;
    };
    saxes.on('text', addText);
    saxes.on('cdata', addText);
    saxes.on('opentag', ({ attributes }) => {
      const element: OpenElement = { fields: undefined, text: '' };
      for (const name in attributes) addField(element, `-${localName(name)}`, attributes[name]);
      open.push(element);
    });
    saxes.on('closetag', ({ name }) => {
      const element = open.pop();
      if (element === undefined) return;
      const parent = open.at(-1);
      const text = withoutPadding(element.text);
      if (text !== '' && (element.fields !== undefined || parent === undefined))
        addField(element, '#text', text);
      if (parent === undefined) record = element.fields ?? {};
      else addField(parent, localName(name), element.fields ?? text);
    });
    return saxes;
  }

  return (text) => {
    try {
      parser.write(text).close();
      return record;
    } catch (error) {
      open = [];
      parser = newParser();
      throw error;
    }
  };
}

function addField(element: OpenElement, key: string, value: unknown): void {
  const fields = (element.fields ??= {});
  const earlier = Object.hasOwn(fields, key) ? fields[key] : undefined;
  const merged = earlier === undefined ? value : [earlier, value];
  if (Array.isArray(earlier)) earlier.push(value);
  else if (key !== '__proto__') fields[key] = merged;
  else Object.defineProperty(fields, key, { value: merged, enumerable: true, configurable: true });
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
