import { quoteText } from '../../duckdb-sql/quote.js';
import { DAY, durationText } from '../../types/instants.js';
import { scaledDecimal } from '../../types/plain-decimal.js';
import type { PlanType, PlanValue } from './plan-json.js';

const INTEGER_DIGITS: Partial<Record<string, number>> = {
  TINYINT: 3,
  SMALLINT: 5,
  INTEGER: 10,
  BIGINT: 19,
  HUGEINT: 39,
};
const PLAIN_TYPES = [
  'BOOLEAN',
  'FLOAT',
  'DOUBLE',
  'VARCHAR',
  'DATE',
  'TIME',
  'TIMESTAMP',
  'TIMESTAMP WITH TIME ZONE',
  'INTERVAL',
  'UUID',
];

/** DuckDB holds an infinite date or timestamp as the largest integer of its width. */
const INFINITE_DAYS = 2n ** 31n - 1n;
const INFINITE_MICROSECONDS = 2n ** 63n - 1n;

/** The digits after the point, for an integer or a decimal type. */
export function scaleOf({ id, type_info }: PlanType): number | undefined {
  if (id === 'DECIMAL') return Number(type_info?.scale ?? 0);
  return INTEGER_DIGITS[id] === undefined ? undefined : 0;
}

/** An integer or a decimal, in plain notation. */
export function decimalOf({ type, value }: PlanValue): string | undefined {
  const scale = scaleOf(type);
  if (scale === undefined || value === undefined || typeof value === 'boolean') return undefined;
  const digits =
    typeof value === 'string' ? BigInt(value) : (BigInt(value.upper ?? 0) << 64n) + BigInt(value.lower ?? 0);
  return scaledDecimal(digits, scale);
}

export function floatOf({ type, value }: PlanValue): number | undefined {
  if (typeof value !== 'string') return undefined;
  if (type.id === 'FLOAT') return Math.fround(Number(value));
  return type.id === 'DOUBLE' ? Number(value) : undefined;
}

export function textOf({ type, value, is_null }: PlanValue): string | undefined {
  return type.id === 'VARCHAR' && !is_null && typeof value === 'string' ? value : undefined;
}

/** In lower case, with hyphens. DuckDB holds one as an integer with its top bit flipped, so that it sorts as its text does. */
export function uuidOf({ type, value, is_null }: PlanValue): string | undefined {
  if (type.id !== 'UUID' || is_null || value === undefined || typeof value === 'boolean') return undefined;
  if (typeof value === 'string') return value;
  const bits = (BigInt(value.upper ?? 0) << 64n) + BigInt(value.lower ?? 0) + 2n ** 127n;
  return bits
    .toString(16)
    .padStart(32, '0')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function timeOf({ type, value }: PlanValue): string | undefined {
  return type.id === 'TIME' && typeof value === 'string' ? durationText(BigInt(value)) : undefined;
}

/** A finite date or timestamp, in microseconds since 1970. */
export function instantOf({ type, value }: PlanValue): bigint | undefined {
  const isDate = type.id === 'DATE';
  if (typeof value !== 'string' || (!isDate && !isTimestamp(type))) return undefined;
  const count = BigInt(value);
  if ((count < 0n ? -count : count) === (isDate ? INFINITE_DAYS : INFINITE_MICROSECONDS)) return undefined;
  return isDate ? count * DAY : count;
}

export function isTimestamp({ id }: PlanType): boolean {
  return id === 'TIMESTAMP' || id === 'TIMESTAMP WITH TIME ZONE';
}

export function typeSql(type: PlanType): string | undefined {
  if (type.type_info?.alias) return undefined;
  const item = type.id === 'LIST' && type.type_info?.child_type && typeSql(type.type_info.child_type);
  if (item) return `${item}[]`;
  if (type.id === 'DECIMAL') return `DECIMAL(${Number(type.type_info?.width)},${scaleOf(type)})`;
  return PLAIN_TYPES.includes(type.id) || type.id in INTEGER_DIGITS ? type.id : undefined;
}

export function valueSql(constant: PlanValue): string | undefined {
  const type = typeSql(constant.type);
  const sql = constant.is_null ? 'NULL' : untypedSql(constant);
  return type && sql && `CAST(${sql} AS ${type})`;
}

/** Undefined for anything but a list. */
export function itemsOf(list: PlanValue): PlanValue[] | undefined {
  const type = list.type.id === 'LIST' ? list.type.type_info?.child_type : undefined;
  const { children = [] } = (list.value ?? {}) as { children?: readonly PlanValue[] };
  return type && children.map((item) => ({ ...item, type }));
}

function untypedSql(constant: PlanValue): string | undefined {
  const { type, value } = constant;
  const items = itemsOf(constant)?.map(valueSql);
  if (items) return items.includes(undefined) ? undefined : `[${items.join(', ')}]`;
  if (typeof value === 'boolean') return String(value);
  if (type.id === 'INTERVAL' && typeof value === 'object') {
    const [months, days, micros] = [value.months, value.days, value.micros].map((count) =>
      BigInt(count ?? 0),
    );
    return `to_months(${months}) + to_days(${days}) + to_microseconds(${micros})`;
  }
  const instant = instantOf(constant);
  if (instant !== undefined) return `make_timestamp${type.id.endsWith('ZONE') ? 'tz' : ''}(${instant})`;
  const text =
    textOf(constant) ??
    uuidOf(constant) ??
    timeOf(constant) ??
    decimalOf(constant) ??
    (floatOf(constant) === undefined ? undefined : (value as string));
  return text === undefined ? undefined : quoteText(text);
}
