import { quoteText } from '../../../duckdb-sql/quote.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { piecesOf, SCREENED_OPTIONS } from '../../../search/screen.js';
import { SEARCH_FUNCTION } from '../../../search/search-of-call.js';
import type { TextSearch } from '../../../search/search.js';
import { textRegex } from '../../../search/text-regex.js';
import type { Expression } from '../../expression.js';
import { isString } from '../../types/coercibility.js';
import { BOOL } from '../../types/expression-type.js';
import { toText } from '../../types/to-text.js';
import { custom, type ConcreteType, type FunctionDefinition } from '../definition.js';
import { fieldsOf } from '../../expressions/record.js';

type Parameter = readonly [name: string, type: ConcreteType, fallback?: string];

/** Gives the SQL that tests one text. */
type Test = (text: string, args: readonly Expression[]) => string;

const CASE: Parameter = ['case_sensitive', 'bool', 'false'];
const NEEDLE: Parameter = ['needle', 'text'];
const FUZZY: readonly Parameter[] = [NEEDLE, ['distance', 'int8'], CASE];
const MARKS: readonly Parameter[] = [
  ['separator', 'text', ','],
  ['decimal_mark', 'text', '.'],
];

export const searchFunctions: readonly FunctionDefinition[] = [
  matching('exact', [NEEDLE, CASE]),
  matching('hamming', FUZZY),
  matching('edit', FUZZY),
  ...ranges('date', 'date', [['format', 'text', 'YYYY-MM-DD']]),
  ...ranges('time', 'time', [['format', 'text', 'HH:MM:SS']]),
  ...ranges('number', 'numeric', MARKS),
  ...ranges('currency', 'numeric', [['symbol', 'text', '$'], ...MARKS]),
  ...ranges('ipv4', 'text', [['octal', 'bool', 'false']]),
  ...ranges('ipv6', 'text', []),
  // JavaScript's own regular expressions can take for ever, and would do so on the server's main thread.
  searching('contains_regex', [['pattern', 'text'], CASE], (text, [pattern, caseSensitive]) => {
    const flags = `CASE ${caseSensitive?.sql} WHEN true THEN '' WHEN false THEN '(?i)' END`;
    return `regexp_matches(${text}, ${flags} || ${pattern?.sql}, 'c')`;
  }),
];

function ranges(kind: string, type: ConcreteType, notation: readonly Parameter[]): FunctionDefinition[] {
  return [
    matching(kind, [['operator', 'text'], ['value', type], ...notation]),
    matching(kind, [['low', type], ['high', type], ...notation, ['bounds', 'text', '[]']], '_between'),
  ];
}

/** The arguments travel as one JSON text, which the engine folds into a constant if it can. */
function matching(kind: string, parameters: readonly Parameter[], suffix = ''): FunctionDefinition {
  return searching(`contains_${kind}${suffix}`, parameters, (text, args) => {
    const search = constantSearch(kind, parameters, args);
    const native = search && nativeTest(text, search);
    if (native !== undefined) return native;
    const members = args.map(({ sql, type }, index) => {
      const value = type.kind === 'bool' ? `CAST(${sql} AS VARCHAR)` : toText(sql, type);
      return `${quoteText(parameters[index]?.[0] ?? '')}, ${value}`;
    });
    return `${SEARCH_FUNCTION}(${text}, CAST(json_object('kind', '${kind}', ${members.join(', ')}) AS VARCHAR))`;
  });
}

/** A search for a constant needle can run in the engine itself, which finds a plain text far sooner than a pattern. */
function nativeTest(text: string, search: TextSearch): string | undefined {
  const pattern = textRegex(search);
  if (pattern === undefined) return undefined;
  const matches = (options: string): string => `regexp_matches(${text}, ${quoteText(pattern)}, '${options}')`;
  // Only a column can be named several times at no cost.
  const pieces = /^\w+$/.test(text) ? piecesOf(search) : undefined;
  if (!pieces) return matches('c');
  const searched = search.caseSensitive ? text : `lower(${text})`;
  const hasPiece = pieces.map((piece) => `contains(${searched}, ${quoteText(piece)})`).join(' OR ');
  return `(CASE WHEN NOT (${hasPiece}) THEN false ELSE ${matches(SCREENED_OPTIONS)} END)`;
}

function constantSearch(
  kind: string,
  parameters: readonly Parameter[],
  args: readonly Expression[],
): TextSearch | undefined {
  const given = new Map(parameters.map(([name], index) => [name, args[index]?.constant]));
  const [needle, isCased] = [given.get('needle'), given.get('case_sensitive')];
  const distance = kind === 'exact' ? '0' : given.get('distance');
  if (
    typeof needle !== 'string' ||
    !/^\d+$/.test(distance ?? '') ||
    !/^(t|true|f|false)$/.test(isCased ?? '')
  )
    return undefined;
  const caseSensitive = isCased?.startsWith('t') === true;
  return { kind: kind as TextSearch['kind'], needle, distance: Number(distance), caseSensitive };
}

/** The first argument is a text, or a row, whose text columns are then searched. */
function searching(name: string, parameters: readonly Parameter[], test: Test): FunctionDefinition {
  return custom(
    name,
    ['any', ...parameters.map(([, type]) => type)],
    (call) => {
      const [subject, ...args] = call.args.map((arg, index) => ({ ...arg, sql: call.sql[index] ?? arg.sql }));
      if (subject && isString(subject.type)) return { sql: test(subject.sql, args), type: BOOL };
      const texts = (subject && fieldsOf(subject))?.filter(({ value }) => isString(value.type)) ?? [];
      if (texts.length === 0) {
        throw new SluiceError(
          SqlState.undefinedFunction,
          `${name} searches a text, or a row with text columns`,
          {
            hint: 'Cast the first argument to text.',
          },
        );
      }
      const tests = texts.map(({ value: { sql } }) => `(${sql} IS NOT NULL AND ${test(sql, args)})`);
      return { sql: `(${tests.join(' OR ')})`, type: BOOL };
    },
    {
      parameterNames: ['text', ...parameters.map(([parameter]) => parameter)],
      defaults: parameters.flatMap(([, , fallback]) => fallback ?? []),
    },
  );
}
