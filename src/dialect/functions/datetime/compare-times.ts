import { namesColumn } from '../../compilation.js';
import type { Expression } from '../../expression.js';

export const MIRRORED: Record<string, string> = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** Longer than any change of the clocks. */
const MARGIN = 'INTERVAL 2 DAY';

/**
 * PostgreSQL compares a date or a timestamp with a later type by converting it, and a converted column reaches no
 * source. Against a value that is fixed in the statement, this gives the same answer with the column left bare.
 */
export function compareTimes(symbol: string, left: Expression, right: Expression): string | undefined {
  const mirrored = MIRRORED[symbol];
  return mirrored && (againstFixed(left, symbol, right) ?? againstFixed(right, mirrored, left));
}

function againstFixed(column: Expression, symbol: string, value: Expression): string | undefined {
  const { kind } = column.type;
  if (column.volatile || value.volatile || !namesColumn(column.sql) || namesColumn(value.sql))
    return undefined;
  if (kind === 'date' && value.type.kind === 'timestamp') return againstLocal(column, symbol, value.sql);
  if ((kind !== 'date' && kind !== 'timestamp') || value.type.kind !== 'timestamptz') return undefined;

  // Near a change of the clocks local times are out of order, so the bare column can only narrow the rows.
  const local = `CAST(${value.sql} AS TIMESTAMP)`;
  const conditions = [
    ...(symbol.startsWith('<') ? [] : [againstLocal(column, '>=', `(${local} - ${MARGIN})`)]),
    ...(symbol.startsWith('>') ? [] : [againstLocal(column, '<=', `(${local} + ${MARGIN})`)]),
    `CAST(${column.sql} AS TIMESTAMPTZ) ${symbol} ${value.sql}`,
  ];
  return `(CASE WHEN pg.clocks_change(${value.sql}, ${MARGIN}) THEN ${conditions.join(' AND ')} ELSE ${againstLocal(column, symbol, local)} END)`;
}

function againstLocal(column: Expression, symbol: string, local: string): string {
  if (column.type.kind === 'timestamp') return `(${column.sql} ${symbol} ${local})`;
  if (symbol === '=')
    return `(${againstLocal(column, '>=', local)} AND ${againstLocal(column, '<=', local)})`;
  const roundsUp = symbol === '>=' || symbol === '<';
  return `(${column.sql} ${symbol} CAST(${local}${roundsUp ? ' + to_microseconds(86399999999)' : ''} AS DATE))`;
}
