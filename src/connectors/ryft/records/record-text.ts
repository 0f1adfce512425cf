import type { RecordFormat } from './field-value.js';
import { parseJson } from './parse-json-record.js';
import { unescaped } from './parse-xml-record.js';

/** A whole record as it is stored, markup included, but with each escape replaced by its character. */
export function recordText(stored: string, format: RecordFormat): string {
  switch (format) {
    case 'xml':
      return stored.replace(
        /<!\[CDATA\[([^]*?)\]\]>|&#?\w+;/g,
        (entity, data?: string) => data ?? unescaped(entity),
      );
    case 'json':
      return stored.replace(/(?:\\u[\da-fA-F]{4}|\\.)+/g, (escapes) => parseJson(`"${escapes}"`) as string);
    case 'csv':
      return stored.replace(/\r$/, '');
  }
}
