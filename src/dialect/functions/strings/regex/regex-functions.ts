import { quoteText } from '../../../../duckdb-sql/quote.js';
import { raise } from '../../../../duckdb-sql/raise.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { BOOL, TEXT } from '../../../types/expression-type.js';
import { toText } from '../../../types/to-text.js';
import { callback } from '../../callback.js';
import {
  concreteType,
  custom,
  type Call,
  type ConcreteType,
  type FunctionDefinition,
} from '../../definition.js';
import { RegexCall, type Operand } from './regex-call.js';
import { similarFunction } from './similar-to.js';

/** The parameters that may follow the text and the pattern, and what each is if it is left out. */
const DEFAULTS = { replacement: '', flags: '', start: 1, n: 1, endoption: 0, subexpr: 0 };

type Parameter = keyof typeof DEFAULTS;
type Render = (search: RegexCall, given: Record<Parameter, Operand>) => string;

const TAKE_GLOBAL_FLAG = ['regexp_matches', 'regexp_replace'];
const SETS = ['regexp_matches', 'regexp_split_to_table'];

const similarToEscape = callback('similar_to_escape', ['text', 'text'], 'text', similarFunction);
const substring = define('substring', [], 'text', (search) => `${search.firstCaptures()}[1]`);

export const regexFunctions: readonly FunctionDefinition[] = [
  ...['~', '~*', '!~', '!~*'].flatMap((symbol) =>
    (['text', 'bpchar'] as const).map((kind) =>
      custom(symbol, [kind, 'text'], (call) => {
        const text = toText(call.sql[0] ?? '', call.args[0]?.type ?? TEXT);
        const test = new RegexCall(text, operand(call, 1), fixed(symbol.endsWith('*') ? 'i' : '')).test();
        return { sql: symbol.startsWith('!') ? `(NOT ${test})` : test, type: BOOL };
      }),
    ),
  ),
  ...overloads('regexp_like', ['flags'], 'bool', (search) => search.test()),
  ...overloads('regexp_match', ['flags'], 'text[]', (search) => search.firstCaptures()),
  ...overloads('regexp_matches', ['flags'], 'text[]', (search) => search.captureRows()),
  ...overloads('regexp_split_to_array', ['flags'], 'text[]', (search) => search.split()),
  ...overloads('regexp_split_to_table', ['flags'], 'text', (search) => search.split()),
  ...overloads(
    'regexp_count',
    ['start', 'flags'],
    'int4',
    (search, { start }) => `CAST(${search.count(start)} AS INTEGER)`,
  ),
  ...overloads('regexp_substr', ['start', 'n', 'flags', 'subexpr'], 'text', (search, { start, n, subexpr }) =>
    search.substr(start, n, subexpr),
  ),
  ...overloads(
    'regexp_instr',
    ['start', 'n', 'endoption', 'flags', 'subexpr'],
    'int4',
    (search, { start, n, endoption, subexpr }) =>
      `CAST(${search.callback('instr', start.sql, n.sql, endoption.sql, subexpr.sql)} AS INTEGER)`,
  ),
  define('regexp_replace', ['replacement', 'flags'], 'text', (search, { replacement, start, flags }) => {
    const { constant, sql } = flags;
    const n =
      typeof constant === 'string'
        ? fixed(constant.includes('g') ? 0 : 1)
        : { sql: `CAST(NOT contains(${sql}, 'g') AS INTEGER)` };
    return search.replace(replacement, start, n);
  }),
  ...overloads(
    'regexp_replace',
    ['replacement', 'start', 'n', 'flags'],
    'text',
    (search, { replacement, start, n }) => search.replace(replacement, start, n),
  ).slice(1),
  substring,
  { ...similarToEscape, defaults: ['\\'] },
  custom('substring', ['text', 'text', 'text'], (call) => {
    const pattern = similarToEscape.build({ ...call, args: call.args.slice(1), sql: call.sql.slice(1) });
    return substring.build({ ...call, args: call.args.with(1, pattern), sql: call.sql.with(1, pattern.sql) });
  }),
];

/** One for each number of the last parameters that may be left out. */
function overloads(
  name: string,
  optional: readonly Parameter[],
  returns: ConcreteType,
  render: Render,
): FunctionDefinition[] {
  return Array.from({ length: optional.length + 1 }, (_, count) =>
    define(name, optional.slice(0, count), returns, render),
  );
}

function define(
  name: string,
  parameters: readonly Parameter[],
  returns: ConcreteType,
  render: Render,
): FunctionDefinition {
  const types = parameters.map((parameter) => (typeof DEFAULTS[parameter] === 'number' ? 'int4' : 'text'));
  const definition = custom(name, ['text', 'text', ...types], (call) => {
    const given = Object.fromEntries([
      ...Object.entries(DEFAULTS).map(([parameter, value]) => [parameter, fixed(value)]),
      ...parameters.map((parameter, index) => [parameter, operand(call, index + 2)]),
    ]) as Record<Parameter, Operand>;
    const flags = TAKE_GLOBAL_FLAG.includes(name) ? given.flags : withoutGlobalFlag(given.flags, name);
    return {
      sql: render(new RegexCall(call.sql[0] ?? '', operand(call, 1), flags), given),
      type: concreteType(returns),
    };
  });
  return { ...definition, kind: SETS.includes(name) ? 'set' : 'scalar' };
}

function withoutGlobalFlag(flags: Operand, name: string): Operand {
  if (flags.constant?.includes('g') === false) return flags;
  const refusal = raise(SqlState.invalidParameterValue, `'${name}() does not support the "global" option'`);
  return { sql: `CASE WHEN contains(${flags.sql}, 'g') THEN ${refusal} ELSE ${flags.sql} END` };
}

function operand({ args, sql }: Call, index: number): Operand {
  return { sql: sql[index] ?? '', constant: args[index]?.constant };
}

function fixed(value: string | number): Operand {
  return { sql: typeof value === 'number' ? String(value) : quoteText(value), constant: String(value) };
}
