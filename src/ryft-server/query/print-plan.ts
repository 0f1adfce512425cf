import type { Plan } from './plan.js';
import type { Expression, Query, Range, Term } from './query.js';

/** The normal form that Ryft's server hands to its engine. Where there are several calls, each is in `«»`. */
export function printPlan(plan: Plan): string {
  if (plan.kind === 'call') return printQuery(plan.query);
  return plan.steps
    .map((step) => (step.kind === 'call' ? `«${printPlan(step)}»` : `(${printPlan(step)})`))
    .join(` ${plan.connective} `);
}

function printQuery(query: Query): string {
  switch (query.kind) {
    case 'term':
      return printTerm(query);
    case 'group':
      return `(${printQuery(query.query)})`;
    case 'combination':
      return query.operands
        .map((operand) => (operand.kind === 'combination' ? `(${printQuery(operand)})` : printQuery(operand)))
        .join(` ${query.connective} `);
  }
}

function printTerm(term: Term): string {
  const { input, path, operator, expression } = term;
  const parts = [printArgument(expression), ...printOptions(term)];
  return `(${[input, ...path].join('.')} ${operator} ${expression.kind}(${parts.join(', ')}))`;
}

function printArgument(expression: Expression): string {
  if ('pieces' in expression) return expression.pieces.join('');
  if ('text' in expression) return expression.text;
  return printRange(expression.range, expression.kind === 'DATE' || expression.kind === 'TIME' ? '' : '"');
}

function printRange({ left, placeholder, right }: Range, quote: string): string {
  const start = left === undefined ? '' : `${quote}${left.value}${quote} ${left.comparator} `;
  return `${start}${placeholder} ${right.comparator} ${quote}${right.value}${quote}`;
}

function printOptions({ expression: { kind }, options }: Term): string[] {
  const { distance, surrounding, fieldDelimiter } = options;
  const isText = kind === 'EXACT' || kind === 'HAMMING' || kind === 'EDIT_DISTANCE';
  const isAmount = kind === 'NUMBER' || kind === 'CURRENCY';
  const known = [
    distance > 0 && `DISTANCE="${distance}"`,
    surrounding === 'line' ? 'LINE="true"' : surrounding > 0 && `WIDTH="${surrounding}"`,
    isText && !options.caseSensitive && 'CASE="false"',
    kind === 'EDIT_DISTANCE' && options.reduce && 'REDUCE="true"',
    kind === 'CURRENCY' && `SYMBOL="${options.symbol}"`,
    isAmount && `SEPARATOR="${options.separator}", DECIMAL="${options.decimal}"`,
    kind === 'IPV4' && options.octal && 'OCTAL="true"',
    fieldDelimiter !== undefined && `FIELD_DELIMITER="${fieldDelimiter}"`,
  ];
  return [...known.filter((option) => option !== false), ...options.forwarded];
}
