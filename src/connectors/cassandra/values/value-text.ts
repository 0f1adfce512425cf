import type { types } from 'cassandra-driver';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { formatArrayText } from '../../../types/array-text.js';
import { twoDigits } from '../../../types/calendar.js';
import { shortestReal } from '../../../types/float-text.js';
import { dateText, DAY, MILLISECOND, timestampText } from '../../../types/instants.js';
import { scaledDecimal } from '../../../types/plain-decimal.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { CqlType } from '../schema/cql-type.js';
import { EPOCH_DAY } from './encode-times.js';
import { integerOf } from './serial-forms.js';

const BARE_IN_JSON = /^((big|small|tiny|var)?int|boolean|counter|decimal|double|float)$/;
/** A decimal with more places than this is shown with an exponent. */
const MAX_PLACES = 1000;

/** One of the driver's values as the text of a column of type `to`. Sluice checks that the type can hold it. */
export function columnText(value: unknown, type: CqlType, to: SqlType): string | null {
  if (value === null || value === undefined) return null;
  if (to.kind !== 'array' || !('element' in type)) return valueText(value, type);
  const elements = [...(value as Iterable<unknown>)];
  return formatArrayText(
    elements.map((element) => (element === null ? null : valueText(element, type.element))),
  );
}

/** A scalar in PostgreSQL's form, and anything else in JSON. `encodeValue` gets the same bytes back from it. */
export function valueText(value: unknown, type: CqlType): string {
  const object = (members: readonly (readonly [string, string])[]): string =>
    `{${members.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join(',')}}`;
  switch (type.kind) {
    case 'scalar':
      return scalarText(value, type.name);
    case 'list':
    case 'set':
    case 'vector':
      return `[${[...(value as Iterable<unknown>)].map((element) => jsonOf(element, type.element)).join(',')}]`;
    case 'tuple':
      return `[${type.elements.map((each, index) => jsonOf((value as types.Tuple).get(index), each)).join(',')}]`;
    case 'map':
      return object(
        [...(value as Map<unknown, unknown>)].map(([key, each]) => [
          valueText(key, type.key),
          jsonOf(each, type.value),
        ]),
      );
    case 'user':
      return object(
        type.fields.map(({ name, type: each }) => [
          name,
          jsonOf((value as Record<string, unknown>)[name], each),
        ]),
      );
  }
}

function jsonOf(value: unknown, type: CqlType): string {
  if (value === null || value === undefined) return 'null';
  const text = valueText(value, type);
  const isBare = type.kind !== 'scalar' || (BARE_IN_JSON.test(type.name) && !/^(NaN|-?Infinity)$/.test(text));
  return isBare ? text : JSON.stringify(text);
}

function scalarText(value: unknown, name: string): string {
  if (Buffer.isBuffer(value)) return `\\x${value.toString('hex')}`;
  switch (name) {
    case 'date':
      return dateText((BigInt((value as types.LocalDate).toBuffer().readUInt32BE()) - EPOCH_DAY) * DAY);
    case 'timestamp':
      return instantText(value as Date);
    case 'decimal':
      return decimalText(value as types.BigDecimal);
    case 'duration':
      return durationText(value as Duration);
    case 'float':
    case 'double':
      return floatText(value as number, name === 'float');
    default:
      return String(value);
  }
}

function instantText(date: Date): string {
  if (!Number.isNaN(date.getTime())) return timestampText(BigInt(date.getTime()) * MILLISECOND, '+00');
  throw new SluiceError(SqlState.datetimeFieldOverflow, 'a timestamp is out of range');
}

/** The driver's own text loses a negative scale. */
function decimalText(value: types.BigDecimal): string {
  const bytes = (value.constructor as typeof types.BigDecimal).toBuffer(value);
  const [scale, digits] = [bytes.readInt32BE(), integerOf(bytes.subarray(4))];
  return scale < 0 || scale > MAX_PLACES ? `${digits}e${-scale}` : scaledDecimal(digits, scale);
}

/** With the fewest digits that give the same float. */
function floatText(value: number, isSingle: boolean): string {
  if (Object.is(value, -0)) return '-0';
  return String(isSingle ? shortestReal(value) : value);
}

interface Duration {
  readonly months: number;
  readonly days: number;
  readonly nanoseconds: types.Long;
}

function durationText({ months, days, nanoseconds }: Duration): string {
  const signed = BigInt(nanoseconds.toString());
  const [seconds = '', fraction = ''] = scaledDecimal(signed < 0n ? -signed : signed, 9).split('.');
  const count = Number(seconds);
  const clock = [count / 3600, (count / 60) % 60, count % 60]
    .map((each) => twoDigits(Math.floor(each)))
    .join(':');
  return `${months} mons ${days} days ${signed < 0n ? '-' : ''}${clock}${`.${fraction}`.replace(/\.?0+$/, '')}`;
}
