import { isInstant, type SqlType } from '../../../types/sql-type.js';
import type { Constant } from '../../api/predicate.js';
import { parseIsoInstant } from '../iso-instant.js';

/** Text is held as UTF-8, whose bytes sort as code points do. */
export type Point = number | bigint | Buffer;

/** Where a value lies for certain, though its writer or the parser may have rounded it. */
export interface Span {
  readonly low: Point;
  readonly high: Point;
}

/** Some writers take decimals through a double. A float may have been written as one and be read as a double. */
const SLACK = { decimal: 2 ** -40, float: 2 ** -20 };
const LEAST_FLOAT = 2 ** -149;
const PAST_ALL_TEXT = Buffer.from([0xff]);

export function compare(a: Point, b: Point): number {
  if (typeof a === 'object' && typeof b === 'object') return Buffer.compare(a, b);
  return a < b ? -1 : Number(a > b);
}

/** The kind of the constants that a column of this type is compared with. */
export function constantKind(type: SqlType): Constant['kind'] | undefined {
  if (isInstant(type)) return 'instant';
  if (type.kind === 'bool') return 'boolean';
  if (type.kind === 'text' || type.kind === 'varchar') return 'text';
  if (type.kind === 'numeric' || type.kind.startsWith('int')) return 'decimal';
  return type.kind.startsWith('float') ? 'float' : undefined;
}

export function spanOfConstant({ kind, value }: Constant): Span {
  if (kind === 'text') return exactly(Buffer.from(value));
  if (kind === 'instant') return exactly(value);
  if (kind === 'decimal' && !/^-?\d{1,15}$/.test(value)) return around(Number(value), SLACK.decimal);
  return exactly(Number(value));
}

/** Of a partition value, or of a least or greatest value in the statistics. Undefined if it says nothing. */
export function spanOfValue(value: unknown, type: SqlType): Span | undefined {
  if (!['string', 'number', 'boolean'].includes(typeof value)) return undefined;
  const text = String(value);
  const kind = constantKind(type);
  if (kind === 'text') return typeof value === 'string' ? exactly(Buffer.from(value)) : undefined;
  if (kind === 'boolean') return /^(true|false)$/.test(text) ? exactly(Number(text === 'true')) : undefined;
  if (kind === 'instant') {
    const instant = parseIsoInstant(text);
    // Statistics keep only milliseconds.
    const slack = type.kind === 'date' ? 0n : 999n;
    return instant === undefined ? undefined : { low: instant - slack, high: instant + slack };
  }
  const number = text === '' ? NaN : Number(text);
  if (kind === undefined || !Number.isFinite(number)) return undefined;
  return type.kind.startsWith('int') && Number.isSafeInteger(number)
    ? exactly(number)
    : around(number, SLACK[kind]);
}

/** Of all texts that begin so. */
export function spanOfPrefix(prefix: string): Span {
  const low = Buffer.from(prefix);
  return { low, high: Buffer.concat([low, PAST_ALL_TEXT]) };
}

function exactly(point: Point): Span {
  return { low: point, high: point };
}

function around(number: number, slack: number): Span {
  const distance = Math.abs(number) * slack + LEAST_FLOAT;
  return { low: number - distance, high: number + distance };
}
