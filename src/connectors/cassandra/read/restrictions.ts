import { dateText, DAY, floorDivide, MILLISECOND, timestampText } from '../../../types/instants.js';
import type { Constant, Predicate } from '../../api/predicate.js';
import { possibleValues } from '../../keyed/possible-values.js';
import { rangeOf, type Bound } from '../../keyed/range-of.js';
import type { Binding } from '../schema/bind-columns.js';
import { quoted, scalarName } from '../schema/cql-type.js';
import type { CqlColumn } from '../schema/table-schema.js';
import { encodeScalar } from '../values/encode-scalar.js';
import { collectionBytes } from '../values/serial-forms.js';

/** A term of WHERE, with one marker. */
export interface Restriction {
  readonly text: string;
  readonly bytes: Buffer;
  /** What EXPLAIN shows for the marker. */
  readonly shown: string;
}

export type KeyValue = Omit<Restriction, 'text'>;

export const MAX_KEY_BYTES = 65_535;

/** The types that Cassandra sorts as Sluice sorts each kind of constant. A UUID sorts by version, or by time. */
const ORDERED: Record<Constant['kind'], readonly string[]> = {
  boolean: [],
  decimal: ['tinyint', 'smallint', 'int', 'bigint', 'varint', 'decimal'],
  float: [],
  instant: ['date', 'timestamp'],
  text: ['text', 'ascii'],
};

/** Those whose equality is of use, though their order is not. */
const UNORDERED: Partial<typeof ORDERED> = {
  boolean: ['boolean'],
  text: ['uuid', 'timeuuid', 'inet', 'blob', 'time'],
};

export function sortsAlike(kind: Constant['kind'], { type }: CqlColumn): boolean {
  return ORDERED[kind].includes(scalarName(type));
}

/** The stored values that the wanted rows can have, each once. Undefined if there is no such list. */
export function storedValues(predicate: Predicate, { column, source }: Binding): KeyValue[] | undefined {
  const name = scalarName(source.type);
  const constants = possibleValues(predicate, column.name);
  // Partitions and indexes go by bytes, in which 1.0 is not 1.00.
  if (name === 'decimal' && source.role !== 'clustering') return undefined;
  if (!constants?.every(({ kind }) => sortsAlike(kind, source) || UNORDERED[kind]?.includes(name)))
    return undefined;
  // No row has a value that the type cannot hold.
  const values = constants.flatMap((constant) => keyValue(constant, name) ?? []);
  return [...new Map(values.map((value) => [value.bytes.toString('base64'), value])).values()];
}

export function oneOf({ name }: CqlColumn, values: readonly KeyValue[]): Restriction {
  const [first, second] = values;
  if (first && !second) return { ...first, text: `${quoted(name)} = ?` };
  return {
    text: `${quoted(name)} IN ?`,
    bytes: collectionBytes(values.map(({ bytes }) => bytes)),
    shown: `(${values.map(({ shown }) => shown).join(', ')})`,
  };
}

/** At most a lower and an upper bound. */
export function boundsOf(predicate: Predicate, { column, source }: Binding): Restriction[] {
  const { lower, upper } = rangeOf(predicate, column.name);
  const name = scalarName(source.type);
  const restriction = (sign: '>' | '<', given: Bound | undefined): Restriction[] => {
    if (!given || !sortsAlike(given.value.kind, source)) return [];
    const { value, inclusive } = onGrid(given, sign, name);
    const stored = keyValue(value, name);
    return stored ? [{ ...stored, text: `${quoted(source.name)} ${sign}${inclusive ? '=' : ''} ?` }] : [];
  };
  return [...restriction('>', lower), ...restriction('<', upper)];
}

/** The same bound, in the whole days or milliseconds that Cassandra counts. */
function onGrid(bound: Bound, sign: '>' | '<', name: string): Bound {
  const step = name === 'date' ? DAY : MILLISECOND;
  if (bound.value.kind !== 'instant' || bound.value.value % step === 0n) return bound;
  return {
    value: { kind: 'instant', value: floorDivide(bound.value.value, step) * step },
    inclusive: sign === '<',
  };
}

function keyValue({ kind, value }: Constant, name: string): KeyValue | undefined {
  const isDay = kind === 'instant' && name === 'date' && value % DAY === 0n;
  const text = kind !== 'instant' ? String(value) : isDay ? dateText(value) : timestampText(value, '+00');
  try {
    const bytes = encodeScalar(text, name);
    const shown = kind === 'text' || kind === 'instant' ? `'${text.replaceAll("'", "''")}'` : text;
    return bytes.length <= MAX_KEY_BYTES ? { bytes, shown } : undefined;
  } catch {
    return undefined;
  }
}
