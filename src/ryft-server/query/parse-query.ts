import { parseExpression, parsePattern, patternExpression, type TermDefaults } from './parse-expression.js';
import { type Connective, type Input, INPUTS, OPERATORS, type Query, type Term } from './query.js';
import { quoted, Scanner } from './scanner.js';

const LOOSEST_FIRST: readonly Connective[] = ['OR', 'XOR', 'AND'];
const DEEPEST_NESTING = 200;
const CLOSERS = new Map([
  ['(', ')'],
  ['{', '}'],
  ['[', ']'],
]);

/** Parses Ryft's query language, and throws the real parser's message for what that rejects. */
export function parseQuery(text: string, defaults: TermDefaults): Query {
  const scanner = new Scanner(text);
  const query = parseLevel(scanner, defaults, 0, 0);
  if (scanner.peek().kind !== 'end') throw new Error('not fully parsed, no EOF found');
  return query;
}

function parseLevel(scanner: Scanner, defaults: TermDefaults, level: number, depth: number): Query {
  const connective = LOOSEST_FIRST[level];
  if (connective === undefined) return parseOperand(scanner, defaults, depth);
  const first = parseLevel(scanner, defaults, level + 1, depth);
  const operands = [first];
  while (scanner.accept(connective)) operands.push(parseLevel(scanner, defaults, level + 1, depth));
  return operands.length === 1 ? first : { kind: 'combination', connective, operands };
}

function parseOperand(scanner: Scanner, defaults: TermDefaults, depth: number): Query {
  const { text } = scanner.peek();
  const closer = CLOSERS.get(text);
  if (closer === undefined) {
    const input = INPUTS.find((name) => name === text.toUpperCase());
    return input === undefined ? parseBareText(scanner, defaults) : parseTerm(scanner, defaults, input);
  }
  if (depth >= DEEPEST_NESTING) throw new Error('the query is nested too deeply');
  scanner.next();
  const query = parseLevel(scanner, defaults, 0, depth + 1);
  scanner.expect(closer);
  return text === '(' ? query : { kind: 'group', selectsFiles: text === '[', query };
}

function parseTerm(scanner: Scanner, defaults: TermDefaults, input: Input): Term {
  scanner.next();
  const path: string[] = [];
  while (input !== 'RAW_TEXT' && scanner.take(/\./y) !== undefined) path.push(parseStep(scanner));
  const { text } = scanner.next();
  const operator = OPERATORS.find((name) => name === text.toUpperCase());
  if (operator === undefined) throw new Error(`found ${quoted(text)}, expected CONTAINS or EQUALS`);
  const { expression, options } = parseExpression(scanner, defaults);
  const surrounding = input === 'RAW_TEXT' ? options.surrounding : 0;
  return { kind: 'term', input, path, operator, expression, options: { ...options, surrounding } };
}

function parseStep(scanner: Scanner): string {
  const digits = scanner.take(/\d+/y);
  if (digits !== undefined) return digits;
  const { kind, text } = scanner.next();
  if (kind === 'word' || kind === 'string') return text;
  if (text !== '[') throw new Error('no field name found for RECORD');
  if (!scanner.accept(']')) throw new Error('no closing ] found');
  return '[]';
}

function parseBareText(scanner: Scanner, defaults: TermDefaults): Term {
  const pieces = scanner.peek().kind === 'string' ? parsePattern(scanner) : [parseWords(scanner)];
  const search = patternExpression(defaults.primitive, pieces, defaults.options);
  return { kind: 'term', input: 'RAW_TEXT', path: [], operator: 'CONTAINS', ...search };
}

function parseWords(scanner: Scanner): string {
  const words: string[] = [];
  for (;;) {
    const { kind, text } = scanner.peek();
    const isConnective = LOOSEST_FIRST.some((name) => name === text.toUpperCase());
    if ((kind === 'word' && !isConnective) || kind === 'number') words.push(scanner.next().text);
    else if (words.length > 0) return `"${words.join(' ')}"`;
    else throw new Error(`found ${quoted(text)}, expected RAW_TEXT or RECORD`);
  }
}
