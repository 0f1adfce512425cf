import type { Column } from '../../connectors/api/column.js';
import { and, TRUE, type Comparison, type Constant, type Predicate } from '../../connectors/api/predicate.js';
import { DAY } from '../../types/instants.js';
import { plainDecimal } from '../../types/plain-decimal.js';
import type { Filter } from '../plan/filter.js';
import type { PlanType, PlanValue } from '../plan/plan-json.js';
import {
  decimalOf,
  floatOf,
  instantOf,
  isTimestamp,
  scaleOf,
  textOf,
  timeOf,
  uuidOf,
} from '../plan/plan-values.js';
import { equalIgnoringCase } from './like-of.js';
import type { PredicateContext } from './predicate-of.js';

/** What `operand operator constant` says of a column, where the operand is that column or a cast of it. */
export function comparisonOf(
  operand: Filter,
  operator: Comparison,
  constant: PlanValue,
  context: PredicateContext,
): Predicate {
  if (operand.kind === 'call' && operator === '=')
    return equalIgnoringCase(operand, constant, context.columns);
  const bare = operand.kind === 'cast' ? operand.operand : operand;
  const column = bare.kind === 'column' ? context.columns[bare.index] : undefined;
  if (!column || bare.kind !== 'column') return TRUE;

  const instant = instantOf(constant);
  if (instant !== undefined)
    return instantComparison(column, bare.type, operator, constant.type, instant, context);
  const uuid = context.takesUuids && column.type.kind === 'uuid' ? uuidOf(constant) : undefined;
  const time = context.takesTimes && column.type.kind === 'time' ? timeOf(constant) : undefined;
  const text = uuid ?? time;
  const value: Constant | undefined = text
    ? { kind: 'text', value: text }
    : constantFor(column, bare.type, constant);
  return value ? { kind: 'compare', column: column.name, operator, value } : TRUE;
}

/** Undefined unless each value of the column keeps its exact worth in the constant's type. */
function constantFor({ type }: Column, held: PlanType, constant: PlanValue): Constant | undefined {
  const text = textOf(constant);
  // A `character(n)` is left out: its source may pad what the engine holds trimmed.
  if (text !== undefined)
    return type.kind === 'text' || type.kind === 'varchar' ? { kind: 'text', value: text } : undefined;

  const decimal = decimalOf(constant);
  if (decimal !== undefined) {
    const keepsDigits = (scaleOf(held) ?? Infinity) <= (scaleOf(constant.type) ?? 0);
    return keepsDigits
      ? { kind: 'decimal', value: decimal.includes('.') ? decimal.replace(/\.?0+$/, '') : decimal }
      : undefined;
  }

  const float = floatOf(constant);
  if (float === undefined || !Number.isFinite(float)) return undefined;
  const isDouble = constant.type.id === 'DOUBLE';
  if (type.kind === 'float4' || (type.kind === 'float8' && isDouble)) return { kind: 'float', value: float };
  const whole =
    isDouble && (type.kind === 'int2' || type.kind === 'int4') ? plainDecimal(String(float)) : undefined;
  return whole === undefined ? undefined : { kind: 'decimal', value: whole };
}

/** A cast between dates and timestamps keeps their order, so a bound on its result is a bound on the column. */
function instantComparison(
  { name, type }: Column,
  held: PlanType,
  operator: Comparison,
  compared: PlanType,
  instant: bigint,
  context: PredicateContext,
): Predicate {
  const isDate = type.kind === 'date';
  if (!isDate && !isTimestamp(held)) return TRUE;
  const bound = (sign: Comparison, value: bigint): Predicate => ({
    kind: 'compare',
    column: name,
    operator: sign,
    value: { kind: 'instant', value },
  });
  const slack = !context.isUtc && held.id.endsWith('ZONE') !== compared.id.endsWith('ZONE') ? DAY : 0n;
  if (slack > 0n) context.onWidened?.();
  const step = isDate ? DAY : 1n;
  const span = compared.id === 'DATE' ? DAY : 1n;
  if (slack === 0n && span <= step && instant % step === 0n) return bound(operator, instant);

  const roundedUp = (value: bigint): bigint => value + ((step - (value % step)) % step);
  const from = (value: bigint): Predicate => bound('>=', roundedUp(value - slack));
  const before = (value: bigint): Predicate => bound('<', roundedUp(value + slack));
  const next = instant + span;
  const bounds = {
    '>=': from(instant),
    '>': from(next),
    '<': before(instant),
    '<=': before(next),
    '<>': TRUE,
  };
  return operator === '=' ? and([bounds['>='], bounds['<=']]) : bounds[operator];
}
