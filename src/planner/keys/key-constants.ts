import type { Filter } from '../plan/filter.js';
import type { PlanType } from '../plan/plan-json.js';
import { isTimestamp, scaleOf } from '../plan/plan-values.js';

/** A longer text is not worth sending. */
const MOST_KEY_BYTES = 1024;

const BOOLEAN: PlanType = { id: 'BOOLEAN' };

export function typeOf(value: Filter): PlanType | undefined {
  switch (value.kind) {
    case 'constant':
      return value.value.type;
    case 'coalesce':
      return value.operands[0] && typeOf(value.operands[0]);
    case 'if':
      return typeOf(value.otherwise);
    case 'opaque':
      return undefined;
    default:
      return 'type' in value ? value.type : BOOLEAN;
  }
}

/**
 * SQL for the text that `keyConstant` takes, which is NULL for a key that is no constant of a predicate. Undefined for a
 * type that has none.
 */
export function keyTextSql(key: string, type: PlanType): string | undefined {
  const text = (sql: string): string => `CAST(${sql} AS VARCHAR)`;
  if (type.type_info?.alias) return undefined;
  if (scaleOf(type) !== undefined) return `replace(${text(key)}, '.', '')`;
  if (isTimestamp(type)) return `CASE WHEN isfinite(${key}) THEN ${text(`epoch_us(${key})`)} END`;
  if (type.id === 'DATE') return `CASE WHEN isfinite(${key}) THEN ${text(`${key} - DATE '1970-01-01'`)} END`;
  if (type.id === 'VARCHAR')
    return `CASE WHEN strlen(${key}) <= ${MOST_KEY_BYTES} AND NOT contains(${key}, chr(0)) THEN ${key} END`;
  return ['BOOLEAN', 'FLOAT', 'DOUBLE', 'UUID'].includes(type.id) ? text(key) : undefined;
}

export function keyConstant(text: string, type: PlanType): Filter {
  return {
    kind: 'constant',
    value: { type, is_null: false, value: type.id === 'BOOLEAN' ? text === 'true' : text },
  };
}
