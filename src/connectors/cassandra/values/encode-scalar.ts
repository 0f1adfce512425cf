import { isIP } from 'node:net';
import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { plainDecimal } from '../../../types/plain-decimal.js';
import { shortestDecimal } from '../../keyed/compare-constants.js';
import { encodeDate, encodeDuration, encodeTime, encodeTimestamp } from './encode-times.js';
import { integerBytes } from './serial-forms.js';

/** Gives undefined for a text of another kind, and throws a `RangeError` with the reason why one does not fit. */
type Encoder = (text: string) => Buffer | undefined;

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const WHOLE = /^-?\d+$/;
const FLOAT = /^(-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|-?Infinity|NaN)$/i;

const ENCODERS: Readonly<Partial<Record<string, Encoder>>> = {
  ascii: (text) => (Buffer.byteLength(text) === text.length ? Buffer.from(text) : undefined),
  bigint: integer(8),
  blob: (text) => (/^\\x([\da-f]{2})*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : undefined),
  boolean: (text) => (/^(t|true|f|false)$/.test(text) ? Buffer.of(Number(text.startsWith('t'))) : undefined),
  date: encodeDate,
  decimal: encodeDecimal,
  double: float(8),
  duration: encodeDuration,
  float: float(4),
  inet: encodeAddress,
  int: integer(4),
  smallint: integer(2),
  text: (text) => Buffer.from(text),
  time: encodeTime,
  timestamp: encodeTimestamp,
  timeuuid: (text) => (text[14] === '1' ? encodeUuid(text) : undefined),
  tinyint: integer(1),
  uuid: encodeUuid,
  varint: integer(),
};

/** A value of the CQL type `name`, from its text in PostgreSQL's form. Only a float is ever rounded. */
export function encodeScalar(text: string, name: string): Buffer {
  const encode = ENCODERS[name];
  if (!encode) throw unsupported(`writing a value of type ${name}`);
  const subject = (): string => `"${text.slice(0, 60)}" is no ${name} for Cassandra`;
  let bytes: Buffer | undefined;
  try {
    bytes = encode(text);
  } catch (error) {
    const state = /^(date|time|duration)/.test(name)
      ? SqlState.datetimeFieldOverflow
      : SqlState.numericValueOutOfRange;
    throw new SluiceError(state, `${subject()}: ${SluiceError.from(error).message}`);
  }
  if (bytes) return bytes;
  throw new SluiceError(SqlState.invalidTextRepresentation, subject());
}

function integer(size?: number): Encoder {
  return (text) => {
    const digits = WHOLE.test(text) ? text : shortestDecimal(plainDecimal(text) ?? '');
    return WHOLE.test(digits) ? integerBytes(BigInt(digits), size) : undefined;
  };
}

function float(size: 4 | 8): Encoder {
  return (text) => {
    if (!FLOAT.test(text)) return undefined;
    const value = size === 4 ? Math.fround(Number(text)) : Number(text);
    const isLost = Number.isFinite(value) ? value === 0 && /^[^e]*[1-9]/i.test(text) : /\d/.test(text);
    if (isLost) throw new RangeError('it is out of range');
    const bytes = Buffer.alloc(size);
    if (size === 4) bytes.writeFloatBE(value);
    else bytes.writeDoubleBE(value);
    return bytes;
  };
}

/** Keeps the scale, a negative one too. */
function encodeDecimal(text: string): Buffer | undefined {
  const [, whole, fraction = '', exponent = '0'] = /^(-?\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return Buffer.concat([
    integerBytes(BigInt(fraction.length) - BigInt(exponent), 4),
    integerBytes(BigInt(whole + fraction)),
  ]);
}

function encodeUuid(text: string): Buffer | undefined {
  return UUID.test(text) ? Buffer.from(text.replaceAll('-', ''), 'hex') : undefined;
}

function encodeAddress(text: string): Buffer | undefined {
  if (isIP(text) === 4) return Buffer.from(text.split('.').map(Number));
  if (isIP(text) !== 6 || text.includes('%')) return undefined;
  // A URL spells any such address in groups of hexadecimal digits alone.
  const halves = new URL(`http://[${text}]`).hostname.slice(1, -1).split('::');
  const [head = '', tail = ''] = halves.map((half) =>
    half
      .split(':')
      .map((group) => group.padStart(4, '0'))
      .join(''),
  );
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}
