import { parseArrayText, type ArrayItems } from '../../../types/array-text.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { SqlType } from '../../../types/sql-type.js';
import { itemNotation, PLAIN_NOTATION, type Notation } from '../records/notation.js';
import { parseJson } from '../records/parse-json-record.js';
import { familyOf, itemType } from '../records/type-family.js';
import type { FieldTree } from './field-tree.js';
import { cellWriter, type RecordEncoder } from './record-encoder.js';
import { valueWriter } from './value-writer.js';

/** One object a line. */
export function jsonEncoder(tree: FieldTree, notation: Notation): RecordEncoder {
  const write = objectWriter(tree, notation);
  return { header: '', encode: (row) => `${write(row)}\n` };
}

function objectWriter(tree: FieldTree, notation: Notation): (row: TextRow) => string {
  const members = [...tree].map(([name, child]) => ({
    key: JSON.stringify(name),
    write:
      child instanceof Map
        ? objectWriter(child, notation)
        : cellWriter(child.column, child.index, jsonWriter(child.column.type, notation)),
  }));
  return (row) => `{${members.map(({ key, write }) => `${key}:${write(row) ?? 'null'}`).join(',')}}`;
}

function jsonWriter(type: SqlType, notation: Notation): (text: string) => string {
  const write = valueWriter(type, { ...PLAIN_NOTATION, date_format: notation.date_format });
  switch (familyOf(type)) {
    case 'array': {
      const writeItem = jsonWriter(itemType(type), itemNotation(notation));
      const list = (item: ArrayItems[number]): string =>
        item === null ? 'null' : typeof item === 'string' ? writeItem(item) : `[${item.map(list).join(',')}]`;
      return (text) => list(parseArrayText(text));
    }
    case 'json':
      return (text) => {
        // A key that comes twice would make the whole record unreadable.
        parseJson(text);
        return text.replace(/[\r\n]/g, ' ');
      };
    case 'boolean':
      return write;
    case 'number':
      return (text) => (/\d/.test(text) ? write(text) : JSON.stringify(text));
    default:
      return (text) => JSON.stringify(write(text));
  }
}
