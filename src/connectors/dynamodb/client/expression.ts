import type { AttributeValue } from './protocol.js';

/** How an expression spells names and values. */
export interface Spelling {
  name(attribute: string): string;
  value(value: AttributeValue): string;
}

export interface Expression {
  /** It needs parentheses within another. DynamoDB refuses needless ones. */
  readonly isCompound?: boolean;
  text(spelling: Spelling): string;
}

/** For EXPLAIN. */
export const READABLE: Spelling = {
  name: (attribute) => attribute,
  value: (value) => value.N ?? JSON.stringify(Object.values(value)[0]),
};

/** A template's strings are names of attributes, and all else are values. Neither ever becomes part of the text. */
export function expression(
  pieces: TemplateStringsArray,
  ...operands: readonly (string | AttributeValue | readonly AttributeValue[])[]
): Expression {
  return {
    text(spelling) {
      const spelled = operands.map((operand) =>
        typeof operand === 'string'
          ? spelling.name(operand)
          : [operand]
              .flat()
              .map((value) => spelling.value(value))
              .join(', '),
      );
      return String.raw({ raw: pieces }, ...spelled);
    },
  };
}

export function comparison(
  attribute: string,
  operator: '=' | '<>' | '<' | '<=' | '>' | '>=',
  value: AttributeValue,
): Expression {
  return { text: (spelling) => `${spelling.name(attribute)} ${operator} ${spelling.value(value)}` };
}

export function joined(word: 'AND' | 'OR', operands: readonly Expression[]): Expression | undefined {
  if (operands.length < 2) return operands[0];
  return {
    isCompound: true,
    text: (spelling) =>
      operands
        .map((operand) => (operand.isCompound ? `(${operand.text(spelling)})` : operand.text(spelling)))
        .join(` ${word} `),
  };
}

export function nameList(attributes: readonly string[]): Expression {
  return { text: (spelling) => [...new Set(attributes)].map((name) => spelling.name(name)).join(', ') };
}

/** The members of a request that hold the given expressions, with placeholders for all names and values. */
export function withPlaceholders(
  expressions: Readonly<Record<string, Expression | undefined>>,
): Record<string, unknown> {
  const names = new Map<string, string>();
  const values: AttributeValue[] = [];
  const spelling: Spelling = {
    name(attribute) {
      const placeholder = names.get(attribute) ?? `#${names.size}`;
      names.set(attribute, placeholder);
      return placeholder;
    },
    value: (value) => `:${values.push(value) - 1}`,
  };
  const members: Record<string, unknown> = {};
  for (const [member, each] of Object.entries(expressions)) members[member] = each?.text(spelling);
  if (names.size > 0)
    members.ExpressionAttributeNames = Object.fromEntries(
      [...names].map(([name, placeholder]) => [placeholder, name]),
    );
  if (values.length > 0)
    members.ExpressionAttributeValues = Object.fromEntries(
      values.map((value, index) => [`:${index}`, value]),
    );
  return members;
}

const MAX_LENGTH = 4096;
const MAX_OPERATORS = 300;

/** Whether DynamoDB takes an expression of that size, whatever placeholders the request's other ones have used up. */
export function fits(candidate: Expression): boolean {
  const text = candidate.text({ name: () => '#000', value: () => ':000' });
  return text.length <= MAX_LENGTH && (text.match(/[a-z_]+|[<=>]+/gi)?.length ?? 0) <= MAX_OPERATORS;
}

/** The conjunction of as many of the conditions as fit, the earlier ones first. */
export function asManyAsFit(conditions: readonly Expression[]): Expression | undefined {
  const all = joined('AND', conditions);
  if (!all || fits(all)) return all;
  const kept: Expression[] = [];
  for (const condition of conditions)
    if (fits(joined('AND', [...kept, condition]) ?? condition)) kept.push(condition);
  return joined('AND', kept);
}
