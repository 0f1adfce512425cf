import { DAY } from '../../../types/instants.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Constant } from '../../api/predicate.js';
import type { Bound, Range } from '../../keyed/range-of.js';
import { comparison, expression, type Expression } from '../client/expression.js';
import type { AttributeValue } from '../client/protocol.js';
import { asNumber } from '../values/number-value.js';
import { isoDate } from '../values/write-attribute.js';

/** A stored number has more digits than the float that it is read as. This is more than the difference. */
const FLOAT_SLACK = { float4: 1e-6, float8: 1e-14 };
/** No time zone's offset is larger. */
const ZONE_SLACK = (DAY * 2n) / 3n;

/** The one attribute value, of the type that the column is written as, which reads as the constant. */
export function exactValue(constant: Constant, type: SqlType): AttributeValue | undefined {
  switch (constant.kind) {
    case 'boolean':
      return { BOOL: constant.value };
    case 'text':
      return { S: constant.value };
    case 'decimal':
      return asNumber(constant.value);
    case 'instant':
      return type.kind === 'date' ? dateValue(constant.value) : undefined;
    case 'float':
      return undefined;
  }
}

/** Holds for all such values that read as something within the range, which must not be empty. */
export function rangeCondition(
  attribute: string,
  { lower, upper }: Range,
  type: SqlType,
  isUsable: (value: AttributeValue) => boolean = () => true,
): Expression | undefined {
  const stored = (bound: Bound | undefined, direction: 1 | -1): AttributeValue | undefined => {
    const value = bound && (exactValue(bound.value, type) ?? beyond(bound.value, type, direction));
    return value && value.BOOL === undefined && isUsable(value) ? value : undefined;
  };
  const isStrict = (bound?: Bound): boolean =>
    Boolean(bound && !bound.inclusive && exactValue(bound.value, type));
  const [from, to] = [stored(lower, -1), stored(upper, 1)];
  if (from && to) return expression`${attribute} BETWEEN ${from} AND ${to}`;
  if (from) return comparison(attribute, isStrict(lower) ? '>' : '>=', from);
  return to && comparison(attribute, isStrict(upper) ? '<' : '<=', to);
}

/** A value that lies, in the given direction, past all that read as the constant. */
function beyond(constant: Constant, { kind }: SqlType, direction: 1 | -1): AttributeValue | undefined {
  if (constant.kind === 'instant')
    return dateValue(constant.value + (direction > 0 ? ZONE_SLACK + DAY : -ZONE_SLACK));
  if (constant.kind !== 'float') return undefined;
  const slack = Math.max(Math.abs(constant.value), 1e-30) * FLOAT_SLACK[kind === 'float4' ? kind : 'float8'];
  return asNumber(String(constant.value + direction * slack));
}

function dateValue(instant: bigint): AttributeValue | undefined {
  const S = isoDate(instant);
  return S === undefined ? undefined : { S };
}
