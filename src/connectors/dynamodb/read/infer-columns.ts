import { columnNames } from '../../../formats/field-names.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import type { AttributeValue, Item } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';
import { plainNumber } from '../values/number-value.js';

const MAX_PRECISION = 38;
/** What a `numeric` without a scale holds. */
const FREE = { whole: 20, scale: 18 };

const TYPES: Readonly<Partial<Record<string, SqlType>>> = {
  S: { kind: 'text' },
  B: { kind: 'bytea' },
  BOOL: { kind: 'bool' },
  SS: { kind: 'array', element: { kind: 'text' } },
  BS: { kind: 'array', element: { kind: 'bytea' } },
};

/** The keys, and then all other attributes of the sample by name. */
export function inferColumns(keys: readonly KeyAttribute[], sample: readonly Item[]): Column[] {
  const found = new Map<string, AttributeValue[]>();
  for (const [name, value] of sample.flatMap((item) => Object.entries(item))) {
    const values = found.get(name) ?? [];
    if (!value.NULL) values.push(value);
    found.set(name, values);
  }
  const fields = [...new Set([...keys.map(({ name }) => name), ...[...found.keys()].sort()])];
  const names = columnNames(fields);
  return fields.map((field, index) => {
    const values = found.get(field) ?? [];
    const kinds = new Set([keys[index]?.type ?? [], values.flatMap((value) => Object.keys(value))].flat());
    return { name: names[index] ?? field, type: typeOf([...kinds], values), field };
  });
}

function typeOf(kinds: readonly string[], values: readonly AttributeValue[]): SqlType {
  const [kind = 'S'] = kinds;
  if (kinds.length > 1)
    return { kind: kinds.every((each) => each === 'S' || each === 'N') ? 'text' : 'jsonb' };
  if (kind === 'N') return numberType(values.flatMap(({ N }) => N ?? []));
  if (kind === 'NS') return { kind: 'array', element: numberType(values.flatMap(({ NS }) => NS ?? [])) };
  return TYPES[kind] ?? { kind: 'jsonb' };
}

/** The usual type that holds all of the numbers exactly. It is never a float. */
function numberType(texts: readonly string[]): SqlType {
  let [whole, scale, isBigint] = [0, 0, texts.length > 0];
  for (const text of texts.map(plainNumber)) {
    const [digits = '', fraction = ''] = text.replace(/^-?0?/, '').split('.');
    [whole, scale] = [Math.max(whole, digits.length), Math.max(scale, fraction.length)];
    isBigint &&= fraction === '' && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  }
  if (isBigint) return { kind: 'int8' };
  if (whole <= FREE.whole && scale <= FREE.scale) return { kind: 'numeric' };
  return whole + scale <= MAX_PRECISION
    ? { kind: 'numeric', precision: MAX_PRECISION, scale }
    : { kind: 'text' };
}
