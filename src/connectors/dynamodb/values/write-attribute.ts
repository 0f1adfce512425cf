import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseArrayText, type ArrayItems } from '../../../types/array-text.js';
import { dateText, parseInstant, timestampText } from '../../../types/instants.js';
import type { SqlType } from '../../../types/sql-type.js';
import { parseExactJson } from '../../keyed/parse-exact-json.js';
import type { AttributeValue } from '../client/protocol.js';
import { attributeOfJson } from './attribute-json.js';
import { asNumber, numberValue } from './number-value.js';

/** The kind of attribute that `writeAttribute` makes, unless that is a list or depends on the value. */
export function storedType({ kind }: SqlType): 'S' | 'N' | 'B' | 'BOOL' | undefined {
  if (kind === 'array' || kind === 'json' || kind === 'jsonb') return undefined;
  if (kind === 'bool') return 'BOOL';
  if (kind === 'bytea') return 'B';
  return /^(int\d|float\d|numeric)$/.test(kind) ? 'N' : 'S';
}

export function writeAttribute(text: string, type: SqlType): AttributeValue {
  switch (type.kind) {
    case 'bool':
      return { BOOL: text.startsWith('t') };
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      return numberValue(text);
    case 'float4':
    case 'float8':
      // NaN, the infinities and the farthest magnitudes are kept as strings, from which they read back.
      return asNumber(String(Number(text))) ?? { S: text };
    case 'bytea':
      return { B: Buffer.from(text.slice(2), 'hex').toString('base64') };
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return { S: isoText(text, type.kind) };
    case 'json':
    case 'jsonb':
      return attributeOfJson(parseExactJson(text));
    case 'array':
      return listOf(parseArrayText(text), type.element);
    default:
      return { S: text };
  }
}

/** Undefined outside the years 1 to 9999, whose texts alone sort as the dates do. */
export function isoDate(instant: bigint): string | undefined {
  const text = dateText(instant);
  return text.length === 'yyyy-mm-dd'.length ? text : undefined;
}

/** A time has milliseconds, as most writers give it, or microseconds if it needs them. */
function isoText(text: string, kind: 'date' | 'timestamp' | 'timestamptz'): string {
  const instant = parseInstant(text);
  const date = instant === undefined ? undefined : isoDate(instant);
  if (instant === undefined || date === undefined)
    throw new SluiceError(SqlState.datetimeFieldOverflow, `"${text}" is not within the years 1 to 9999`);
  if (kind === 'date') return date;
  const [, clock, fraction = ''] = timestampText(instant).split(/[ .]/);
  return `${date}T${clock}.${fraction.padEnd(fraction.length > 3 ? 6 : 3, '0')}${kind === 'timestamptz' ? 'Z' : ''}`;
}

function listOf(items: ArrayItems, element: SqlType): AttributeValue {
  if (element.kind === 'array') return listOf(items, element.element);
  return {
    L: items.map((item) => {
      if (item === null) return { NULL: true };
      return typeof item === 'string' ? writeAttribute(item, element) : listOf(item, element);
    }),
  };
}
