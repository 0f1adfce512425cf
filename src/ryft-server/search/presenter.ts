import { isUtf8 } from 'node:buffer';
import { messageOf } from '../api-error.js';
import { type ByteText, decodeUtf8, isAscii } from '../byte-text.js';
import { cellsOf } from '../records/csv-syntax.js';
import type { Presentation } from './job.js';
import type { Hit } from './source.js';
import type { NamedSource } from './sources-of.js';
import { xmlDecoder } from './xml-decoder.js';

type Fields = Record<string, unknown>;

/** Gives the JSON text of a result. A record that will not parse holds `_error` in place of its fields. */
export function presenter(presentation: Presentation): (hit: Hit, source: NamedSource) => string {
  const { format, fields, host } = presentation;
  const decode = decoder(presentation);
  const keepsAll = fields.length === 0 || format === 'raw' || format === 'utf8';

  function contentOf(data: ByteText): Fields {
    try {
      const all = decode(data);
      return keepsAll ? all : Object.fromEntries(Object.entries(all).filter(([key]) => fields.includes(key)));
    } catch (error) {
      return { _error: `failed to parse ${format.toUpperCase()} data: ${messageOf(error)}` };
    }
  }

  return ({ offset, data, distance }, { name, offset: base }) => {
    // The engine reports hits as lines of comma-separated values, and the real server splits them blindly.
    if (name.includes(','))
      throw new Error(`failed to parse the index of "${name}": it has a comma in its name`);
    const _index = { file: name, offset: base + offset, length: data.length, fuzziness: distance, host };
    const record = { _index, ...contentOf(data) };
    record._index = _index;
    return JSON.stringify(record);
  };
}

function decoder({ format, csv }: Presentation): (data: ByteText) => Fields {
  switch (format) {
    case 'raw':
      return (data) => ({ data: Buffer.from(data, 'latin1').toString('base64') });
    case 'utf8':
      return (data) => ({ data: decodeUtf8(data) });
    case 'null':
      return () => ({});
    case 'json':
      return (data) => decodeJson(decodeUtf8(data));
    case 'csv':
      return (data) => decodeCsv(decodeUtf8(data), csv);
    case 'xml': {
      const decodeXml = xmlDecoder();
      return (data) => {
        if (!isAscii(data) && !isUtf8(Buffer.from(data, 'latin1'))) throw new Error('invalid UTF-8');
        return decodeXml(decodeUtf8(data));
      };
    }
  }
}

/** Numbers pass through doubles, as in the real server. */
function decodeJson(text: string): Fields {
  const value: unknown = JSON.parse(text, /\d[eE]\+?\d{3}/.test(text) ? refuseOverflow : undefined);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new Error('not an object');
  return value as Fields;
}

function refuseOverflow(_key: string, value: unknown): unknown {
  if (value === Infinity || value === -Infinity) throw new Error('a number does not fit a double');
  return value;
}

function decodeCsv(text: string, { columns, separator, array }: Presentation['csv']): Fields {
  const cells = cellsOf(text, 0, separator);
  if (!cells.every((cell) => cell.isWellFormed)) throw new Error('extraneous or missing " in a field');
  const values = cells.map((cell) => cell.text);
  if (array) return { _csv: values };
  return Object.fromEntries(values.map((value, index) => [columns[index] ?? index + 1, value]));
}
