import type { Limit, RangeSearch } from '../../../search/search.js';
import type { Input, Pattern, Primitive, RyftQuery } from './ryft-query.js';

type Options = Readonly<Record<string, string | number | boolean | undefined>>;

const NAMES: Partial<Record<Primitive['kind'], string>> = { edit: 'EDIT_DISTANCE', regex: 'PCRE2' };

/** The query in Ryft's language. No text within it can change its structure. */
export function formatQuery(query: RyftQuery): string {
  switch (query.kind) {
    case 'term':
      return `(${formatInput(query.input)} ${query.relation} ${formatPrimitive(query.primitive, query.input)})`;
    case 'pass':
      return `{${formatQuery(query.operands[0])}}`;
    case 'files':
      return `[${formatQuery(query.operands[0])}]`;
    default:
      return `(${query.operands.map(formatQuery).join(` ${query.kind.toUpperCase()} `)})`;
  }
}

function formatInput({ specifier, path }: Input): string {
  const isBare = (step: string): boolean => /^(?:[A-Za-z_][\w-]*|\[\])$/.test(step);
  const steps = path.map((step) => (typeof step === 'number' || isBare(step) ? step : quote(step)));
  return [specifier, ...steps].join('.');
}

function formatPrimitive(primitive: Primitive, { delimiter }: Input): string {
  const { kind, width, filter } = primitive;
  const [argument, own] = partsOf(primitive);
  const options = Object.entries({
    ...own,
    ...(width === 'line' ? { LINE: true } : { WIDTH: width }),
    FILTER: filter && quoteRegex(filter),
    FIELD_DELIMITER: delimiter && quote(delimiter),
  }).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
  if (kind === 'exact' && options.length === 0) return argument;
  return `${NAMES[kind] ?? kind.toUpperCase()}(${[argument, ...options].join(', ')})`;
}

function partsOf(primitive: Primitive): [argument: string, options: Options] {
  switch (primitive.kind) {
    case 'exact':
    case 'hamming':
    case 'edit': {
      const { pattern, distance, caseSensitive, reduce } = primitive;
      return [formatPattern(pattern), { DISTANCE: distance, CASE: caseSensitive, REDUCE: reduce }];
    }
    case 'regex':
      return [quoteRegex(primitive.pattern), {}];
    case 'date':
    case 'time':
      return [formatRange(primitive.format, primitive, String), {}];
    case 'number':
    case 'currency': {
      const { kind, symbol, separator, decimal } = primitive;
      const spell = (value: string): string =>
        quote(value.replace('.', decimal).replace(/^-?/, (sign) => sign + symbol));
      const marks = { SEPARATOR: quote(separator), DECIMAL: quote(decimal) };
      return kind === 'number'
        ? [formatRange('NUM', primitive, spell), marks]
        : [formatRange('CUR', primitive, spell), { SYMBOL: quote(symbol), ...marks }];
    }
    case 'ipv4':
      return [formatRange('IP', primitive, quote), { OCTAL: primitive.octal || undefined }];
    case 'ipv6':
      return [formatRange('IP', primitive, quote), {}];
  }
}

function formatPattern(pattern: Pattern): string {
  return pattern.map((piece) => (typeof piece === 'number' ? '?'.repeat(piece) : quote(piece))).join('');
}

function formatRange(subject: string, { limits }: RangeSearch, spell: (value: string) => string): string {
  const after = ({ operator, value }: Limit): string => ` ${operator.replace('<>', '!=')} ${spell(value)}`;
  const before = ({ operator, value }: Limit): string => `${spell(value)} ${operator.replace('>', '<')} `;
  return limits.slice(0, -1).map(before).join('') + subject + limits.slice(-1).map(after).join('');
}

/** Every byte that could end the string, or be changed on its way to the engine, goes as `\xNN`. */
function quote(text: string): string {
  return `"${text.replace(/(?:[^ -~]|["\\])+/gu, hexEscapes)}"`;
}

/** The server hands a regular expression's escapes on as they are, so only some of them need to change. */
function quoteRegex(regex: string): string {
  const escaped = regex.replace(/\\[ !#-[\]-~]|\\?([^ -~]|["\\])/gu, (piece, character?: string) =>
    character === undefined ? piece : hexEscapes(character).replace(/^\\x[89A-F].*/, character),
  );
  return `"${escaped}"`;
}

function hexEscapes(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '\\x$&');
}
