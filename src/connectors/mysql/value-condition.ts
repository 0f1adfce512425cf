import type { SqlType } from '../../types/sql-type.js';
import type { Constant } from '../api/predicate.js';
import { instantText } from '../sql/instant-text.js';
import type { ValueTest } from '../sql/remote-table.js';
import { bound, joined, sql, type Sql } from '../sql/sql.js';

const MOST_DIGITS = 65;
const MOST_DECIMALS = 30;

/** A test on a value that is no text. */
export function valueCondition(value: string, type: SqlType, test: ValueTest): Sql | undefined {
  if (test.kind === 'like') return undefined;
  const operands = (test.kind === 'in' ? test.values : [test.value]).map((constant) =>
    operandOf(constant, type),
  );
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  return test.kind === 'in'
    ? sql`${value} IN (${joined(operands)})`
    : sql`${value} ${test.operator} ${operands}`;
}

/** Without a cast, the server would compare a number and its text as doubles. */
function operandOf(constant: Constant, { kind }: SqlType): Sql | undefined {
  const cast = (text: string, type: string): Sql => sql`CAST(${bound(text)} AS ${type})`;
  switch (constant.kind) {
    case 'boolean':
      return undefined;
    case 'text':
      return kind === 'uuid' ? bound(constant.value) : undefined;
    case 'float':
      return bound(constant.value);
    case 'decimal': {
      if (/^-?\d{1,18}$/.test(constant.value)) return cast(constant.value, 'SIGNED');
      const decimals = constant.value.split('.')[1]?.length ?? 0;
      const fits = decimals <= MOST_DECIMALS && constant.value.length <= MOST_DIGITS;
      return fits ? cast(constant.value, `DECIMAL(${MOST_DIGITS},${decimals})`) : undefined;
    }
    case 'instant': {
      const text = instantText(constant.value);
      return text && cast(text, 'DATETIME(6)');
    }
  }
}
