import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseArrayText } from '../../../types/array-text.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { SqlType } from '../../../types/sql-type.js';
import { ATTRIBUTE, ITEM_COUNT, TEXT } from '../records/field-value.js';
import { itemNotation, type Notation } from '../records/notation.js';
import { XML_NAME } from '../records/parse-xml-record.js';
import type { FieldLeaf, FieldTree } from './field-tree.js';
import { cellWriter, type RecordEncoder } from './record-encoder.js';
import { unstorable, valueWriter } from './value-writer.js';

const SCHEMA_INSTANCE = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

type Writer = (row: TextRow) => string | undefined;

/** One element a line, with no root around them, so that more can be appended. NULL is an absent field. */
export function xmlEncoder(tree: FieldTree, recordTag: string, notation: Notation): RecordEncoder {
  const write = elementWriter(recordTag, tree, notation);
  // Without an attribute, an empty record that is alone in its file would look like an empty root.
  const empty = `<${recordTag} ${SCHEMA_INSTANCE}></${recordTag}>`;
  return { header: '', encode: (row) => `${write(row) ?? empty}\n` };
}

function elementWriter(tag: string, tree: FieldTree, notation: Notation): Writer {
  const writersOf = (wantsAttributes: boolean): Writer[] =>
    [...tree]
      .filter(([name]) => name.startsWith(ATTRIBUTE) === wantsAttributes)
      .map(([name, child]) =>
        child instanceof Map
          ? elementWriter(checked(name), child, notation)
          : leafWriter(name, child, notation),
      );
  const [attributeWriters, contentWriters] = [writersOf(true), writersOf(false)];
  return (row) => {
    const attributes = attributeWriters.map((write) => write(row)).join('');
    const content = contentWriters.map((write) => write(row)).join('');
    return attributes || content ? `<${tag}${attributes}>${content}</${tag}>` : undefined;
  };
}

function leafWriter(name: string, { column, index }: FieldLeaf, notation: Notation): Writer {
  const write = valueWriter(column.type, notation);
  if (name === TEXT) return cellWriter(column, index, (text) => escaped(write(text)));
  if (name.startsWith(ATTRIBUTE) && column.type.kind !== 'array') {
    const attribute = checked(name.slice(ATTRIBUTE.length));
    return cellWriter(column, index, (text) => ` ${attribute}="${escaped(write(text))}"`);
  }
  return cellWriter(column, index, childWriter(checked(name), column.type, notation));
}

function childWriter(tag: string, type: SqlType, notation: Notation): (text: string) => string {
  if (type.kind !== 'array') {
    const write = valueWriter(type, notation);
    return (text) => `<${tag}>${escaped(write(text))}</${tag}>`;
  }
  const writeItem = childWriter(tag, type.element, itemNotation(notation));
  return (text) => {
    const elements = parseArrayText(text).map((item) => {
      if (item === null) return `<${tag} ${SCHEMA_INSTANCE} xsi:nil="true"/>`;
      if (typeof item === 'string') return writeItem(item);
      throw unstorable('XML cannot hold an array of arrays', 'Use the format json.');
    });
    return elements.join('') || `<${tag} ${ITEM_COUNT}="0"/>`;
  };
}

/** White space at either end is written as a reference, or it would be taken for layout. */
function escaped(text: string): string {
  return text.replace(/[&<>"\p{Cc}]|^ | $/gu, (found) => ENTITIES[found] ?? `&#${found.charCodeAt(0)};`);
}

function checked(name: string): string {
  if (XML_NAME.test(name)) return name;
  throw new SluiceError(SqlState.invalidTableDefinition, `"${name}" cannot be the name of an XML field`, {
    hint: 'Rename the column, or name its field with the column option "field".',
  });
}
