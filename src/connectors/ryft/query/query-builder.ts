import { matcherOf } from '../../../search/matcher-of.js';
import { searchOfCall } from '../../../search/search-of-call.js';
import type { RangeSearch } from '../../../search/search.js';
import { formatQuery } from './format-query.js';
import {
  allOf,
  anyOf,
  type Input,
  type Pattern,
  type Primitive,
  type Relation,
  type RyftQuery,
  type Scope,
} from './ryft-query.js';

/** One comparison, or a lower and an upper bound. */
export type ValueRange<Value> =
  | readonly [operator: '=' | '<>' | '<' | '<=' | '>' | '>=', value: Value]
  | readonly [low: Value, high: Value, bounds: '[]' | '[)' | '(]' | '()'];

/** Builds terms on one input. A string stands for exactly that text. */
export type TermBuilder = Record<
  'contains' | 'notContains' | 'equals' | 'notEquals',
  (what: string | Primitive) => RyftQuery
>;

type Amount = number | bigint | string;
type TextOptions = Scope & { readonly caseSensitive?: boolean };
type Marks = Scope & { readonly separator?: string; readonly decimal?: string };
type Operands = [RyftQuery, ...RyftQuery[]];

/** Builds queries in Ryft's language, for `ryft_search(query => ...)` or for any other client. */
export const ryft = {
  rawText: (): Pick<TermBuilder, 'contains'> => termsOn({ specifier: 'RAW_TEXT', path: [] }),
  /** The whole record, or the field at `path`. */
  record: (...path: Input['path']): TermBuilder => termsOn({ specifier: 'RECORD', path }),
  jsonRecord: (...path: string[]): TermBuilder => termsOn({ specifier: 'JRECORD', path }),
  xmlRecord: (tag: string, ...path: string[]): TermBuilder =>
    termsOn({ specifier: 'XRECORD', path: [tag, ...path] }),
  csvColumn: (position: number, delimiter?: string): TermBuilder =>
    termsOn({ specifier: 'CRECORD', path: [position], delimiter }),

  exact: (pattern: string | Pattern, options: TextOptions = {}): Primitive => ({
    ...options,
    kind: 'exact',
    pattern: [pattern].flat(),
  }),
  hamming: (pattern: string | Pattern, distance: number, options: TextOptions = {}): Primitive => ({
    ...options,
    kind: 'hamming',
    pattern: [pattern].flat(),
    distance,
  }),
  edit: (
    pattern: string | Pattern,
    distance: number,
    options: TextOptions & { readonly reduce?: boolean } = {},
  ): Primitive => ({
    ...options,
    kind: 'edit',
    pattern: [pattern].flat(),
    distance,
  }),
  /** In PCRE2's syntax. */
  regex: (pattern: string, scope: Scope = {}): Primitive => ({ ...scope, kind: 'regex', pattern }),
  /** The bounds are ISO dates, and `format` is the layout in the files. */
  date: (range: ValueRange<string>, format = 'YYYY-MM-DD', scope: Scope = {}): Primitive =>
    ranged(range, { kind: 'date', format }, scope),
  time: (range: ValueRange<string>, format = 'HH:MM:SS', scope: Scope = {}): Primitive =>
    ranged(range, { kind: 'time', format }, scope),
  number: (range: ValueRange<Amount>, { separator = ',', decimal = '.', ...scope }: Marks = {}): Primitive =>
    ranged(range, { kind: 'number', separator, decimal_mark: decimal }, scope),
  currency: (
    range: ValueRange<Amount>,
    symbol = '$',
    { separator = ',', decimal = '.', ...scope }: Marks = {},
  ): Primitive => ranged(range, { kind: 'currency', symbol, separator, decimal_mark: decimal }, scope),
  ipv4: (
    range: ValueRange<string>,
    { octal = false, ...scope }: Scope & { readonly octal?: boolean } = {},
  ): Primitive => ranged(range, { kind: 'ipv4', octal: String(octal) }, scope),
  ipv6: (range: ValueRange<string>, scope: Scope = {}): Primitive => ranged(range, { kind: 'ipv6' }, scope),

  and: (...operands: Operands): RyftQuery => allOf(operands),
  or: (...operands: Operands): RyftQuery => anyOf(operands),
  xor: (...operands: Operands): RyftQuery => ({ kind: 'xor', operands }),
  /** Makes the query one call of the engine by itself. */
  inOnePass: (query: RyftQuery): RyftQuery => ({ kind: 'pass', operands: [query] }),
  /** As the first operand of `and`: the next searches the whole files that match. */
  filesMatching: (query: RyftQuery): RyftQuery => ({ kind: 'files', operands: [query] }),

  format: formatQuery,
};

function termsOn(input: Input): TermBuilder {
  const term =
    (relation: Relation) =>
    (what: string | Primitive): RyftQuery => ({
      kind: 'term',
      input,
      relation,
      primitive: typeof what === 'string' ? { kind: 'exact', pattern: [what] } : what,
    });
  return {
    contains: term('CONTAINS'),
    notContains: term('NOT_CONTAINS'),
    equals: term('EQUALS'),
    notEquals: term('NOT_EQUALS'),
  };
}

/** It is checked as the arguments of the SQL functions are. */
function ranged(
  range: ValueRange<Amount>,
  notation: Readonly<Record<string, string>>,
  scope: Scope,
): Primitive {
  const [first = '', second = '', bounds] = range.map(String);
  const limits: Record<string, string> =
    bounds === undefined ? { operator: first, value: second } : { low: first, high: second, bounds };
  const search = searchOfCall({ ...notation, ...limits }) as RangeSearch;
  matcherOf(search);
  return { ...scope, ...search };
}
