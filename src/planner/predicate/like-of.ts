import type { Column } from '../../connectors/api/column.js';
import { TRUE, type Predicate } from '../../connectors/api/predicate.js';
import type { Call, Filter } from '../plan/filter.js';
import type { PlanValue } from '../plan/plan-json.js';
import { textOf } from '../plan/plan-values.js';

/** The functions that DuckDB's optimiser makes of LIKE, each with the pattern that its second argument stands for. */
const PATTERNS = new Map<string, (text: string) => string>([
  ['contains', (text) => `%${escaped(text)}%`],
  ['prefix', (text) => `${escaped(text)}%`],
  ['starts_with', (text) => `${escaped(text)}%`],
  ['^@', (text) => `${escaped(text)}%`],
  ['suffix', (text) => `%${escaped(text)}`],
  ['ends_with', (text) => `%${escaped(text)}`],
  ['~~', (text) => text.replaceAll('\\', '\\\\')],
  ['~~*', (text) => text.replaceAll('\\', '\\\\')],
  ['like_escape', (text) => text],
  ['ilike_escape', (text) => text],
]);

export function likeOf({ name, operands: [subject, ...rest] }: Call, columns: readonly Column[]): Predicate {
  const [text, escape] = rest.map((operand) =>
    operand.kind === 'constant' ? textOf(operand.value) : undefined,
  );
  const patternOf = PATTERNS.get(name);
  if (!subject || !patternOf || text === undefined || (name.endsWith('_escape') && escape !== '\\'))
    return TRUE;
  return like(subject, patternOf(text), name === '~~*' || name === 'ilike_escape', columns);
}

/** `lower(column) = 'text'`. */
export function equalIgnoringCase(call: Call, constant: PlanValue, columns: readonly Column[]): Predicate {
  const text = textOf(constant);
  return text === undefined ? TRUE : like(call, escaped(text), false, columns);
}

function like(subject: Filter, pattern: string, ignoreCase: boolean, columns: readonly Column[]): Predicate {
  if (subject.kind === 'call' && subject.name === 'lower' && subject.operands[0]) {
    return like(subject.operands[0], pattern, true, columns);
  }
  const column = subject.kind === 'column' ? columns[subject.index] : undefined;
  const isText = column?.type.kind === 'text' || column?.type.kind === 'varchar';
  return isText ? { kind: 'like', column: column.name, pattern, ignoreCase } : TRUE;
}

function escaped(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}
