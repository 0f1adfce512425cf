import { messageOf } from '../api-error.js';
import { parseBoolean } from '../go-values.js';
import type { TermOptions } from './query.js';
import { quoted, Scanner, unquoted } from './scanner.js';

const LARGEST_INTEGER = 65535;

export const DEFAULT_OPTIONS: TermOptions = {
  distance: 0,
  surrounding: 0,
  caseSensitive: true,
  reduce: true,
  octal: false,
  symbol: '$',
  separator: ',',
  decimal: '.',
  forwarded: [],
};

/** Reads the `, option` list of a primitive. Bare strings take the `positional` names in turn. */
export function parseOptions(
  scanner: Scanner,
  defaults: TermOptions,
  positional: readonly string[],
): TermOptions {
  let options = defaults;
  for (let index = 0; scanner.accept(','); index++) {
    const isNamed = scanner.peek().kind !== 'string' || index >= positional.length;
    const text = isNamed ? scanner.argument() : `${positional[index]}=${scanner.argument()}`;
    try {
      const option = new Scanner(text);
      options = { ...options, ...parseOption(option, options) };
      if (option.peek().kind !== 'end')
        throw new Error(`${quoted(option.peek().text)} found after the value`);
    } catch (error) {
      throw new Error(`failed to parse option: ${messageOf(error)}`);
    }
  }
  return options;
}

function parseOption(scanner: Scanner, current: TermOptions): Partial<TermOptions> {
  const negated = scanner.accept('!');
  const { kind, text: name } = scanner.next();
  if (kind !== 'word') throw new Error('"" no valid option name found');
  const flag = (): boolean => !negated && booleanValue(scanner);
  const number = (): string => (negated ? '0' : value(scanner));
  const text = (): string => {
    if (negated) throw new Error('! is not supported for string option');
    return value(scanner);
  };
  switch (name.toUpperCase()) {
    case 'CASE':
    case 'CS':
      return { caseSensitive: flag() };
    case 'REDUCE':
    case 'R':
      return { reduce: flag() };
    case 'OCTAL':
    case 'USE_OCTAL':
    case 'OCT':
      return { octal: flag() };
    case 'LINE':
    case 'L':
      return { surrounding: flag() ? 'line' : 0 };
    case 'WIDTH':
    case 'W':
    case 'SURROUNDING':
      return { surrounding: parseSurrounding(number()) };
    case 'DISTANCE':
    case 'DIST':
    case 'D':
    case 'FUZZINESS':
      return { distance: parseInteger(number()) };
    case 'SYMBOL':
    case 'SYMB':
    case 'SYM':
      return { symbol: text() };
    case 'SEPARATOR':
    case 'SEP':
      return { separator: text() };
    case 'DECIMAL':
    case 'DEC':
      return { decimal: text() };
    case 'FILTER':
    case 'FILE_FILTER':
    case 'FF':
      return { filter: text() };
    case 'FIELD_DELIMITER':
      return { fieldDelimiter: text() };
    default:
      if (name !== name.toUpperCase()) throw new Error(`unknown parser option ${quoted(name)} found`);
      return { forwarded: [...current.forwarded, `${name}="${text()}"`] };
  }
}

export function parseSurrounding(text: string): number | 'line' {
  return text.toLowerCase() === 'line' ? 'line' : parseInteger(text);
}

function parseInteger(text: string): number {
  if (!/^\d+$/.test(text)) throw new Error(`${quoted(text)} found instead of integer value`);
  if (Number(text) > LARGEST_INTEGER) throw new Error(`value ${text} is out of range [0,${LARGEST_INTEGER}]`);
  return Number(text);
}

function value(scanner: Scanner): string {
  scanner.expect('=');
  const { kind, text } = scanner.next();
  if (kind === 'end') throw new Error('"" found instead of value');
  return unquoted(text);
}

function booleanValue(scanner: Scanner): boolean {
  if (scanner.peek().kind === 'end') return true;
  const text = value(scanner);
  try {
    return parseBoolean(text);
  } catch (error) {
    throw new Error(`failed to parse boolean: ${messageOf(error)}`);
  }
}
