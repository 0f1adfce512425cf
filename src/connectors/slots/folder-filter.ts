import type { Column } from '../api/column.js';
import type { Constant, Predicate } from '../api/predicate.js';
import { keyOf, pairOf } from './partitions.js';

/** False if the predicate rules out every row beneath a `key=value` folder, which then need not be listed. */
export function mayHoldRows(folder: string, predicate: Predicate, columns: readonly Column[]): boolean {
  const [[key, text] = []] = pairOf(folder);
  const holds = (node: Predicate): boolean => {
    if (node.kind === 'and') return node.operands.every(holds);
    if (node.kind === 'or') return node.operands.some(holds);
    if (node.kind !== 'in' && !(node.kind === 'compare' && node.operator === '=')) return true;
    const column = columns.find(({ name }) => name === node.column);
    if (!column || keyOf(column) !== key || typeof text !== 'string') return true;
    return (node.kind === 'in' ? node.values : [node.value]).some((value) => mayEqual(text, value, column));
  };
  return holds(predicate);
}

function mayEqual(text: string, constant: Constant, { type }: Column): boolean {
  if (constant.kind === 'text' && type.kind === 'text') return text === constant.value;
  return constant.kind !== 'decimal' || !/^-?\d+$/.test(text) || Number(text) === Number(constant.value);
}
