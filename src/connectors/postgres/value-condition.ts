import { DAY } from '../../types/instants.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Constant } from '../api/predicate.js';
import { instantText } from '../sql/instant-text.js';
import type { ValueTest } from '../sql/remote-table.js';

/**
 * A test on a value that is no text. Its constants stand in the statement, where the planner can weigh them and a scan
 * need not parse them for each row. They are spelled here from numbers, and so hold nothing that a user wrote.
 */
export function valueCondition(value: string, type: SqlType, test: ValueTest): string | undefined {
  if (test.kind === 'like') return undefined;
  const literals = (test.kind === 'in' ? test.values : [test.value]).map((constant) =>
    literal(constant, type),
  );
  if (literals.includes(undefined)) return undefined;
  return test.kind === 'in'
    ? `${value} IN (${literals.join(', ')})`
    : `${value} ${test.operator} ${literals[0]}`;
}

function literal(constant: Constant, { kind }: SqlType): string | undefined {
  switch (constant.kind) {
    case 'boolean':
      return String(constant.value);
    case 'decimal':
      return /^-?\d+(\.\d+)?$/.test(constant.value) ? constant.value : undefined;
    case 'float':
      return `'${constant.value}'::float8`;
    case 'text':
      return kind === 'uuid' && /^[\da-f-]{36}$/.test(constant.value)
        ? `'${constant.value}'::uuid`
        : undefined;
    case 'instant': {
      const text = instantText(constant.value);
      if (text === undefined) return undefined;
      if (kind === 'timestamptz') return `'${text}+00'::timestamptz`;
      const isDay = kind === 'date' && constant.value % DAY === 0n;
      return isDay ? `'${text.slice(0, 10)}'::date` : `'${text}'::timestamp`;
    }
  }
}
