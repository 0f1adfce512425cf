import { quoteText } from '../../../duckdb-sql/quote.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { withValue } from '../../sql-pieces.js';
import { NUMERIC, TEXT, type ExpressionType } from '../../types/expression-type.js';
import { toText } from '../../types/to-text.js';
import { callback } from '../callback.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../definition.js';
import type { NumberKind } from './number-digits.js';
import { parseNumberTemplate, type NumberTemplate } from './number-template.js';
import { readNumber } from './read-number.js';
import { writeNumber } from './write-number.js';

/** Digits in groups and decimals, with text (`t`) only around them. */
const COMMON_SHAPE = /^(t*)([90]+(?:,[90]+){0,8})(?:\.([90]+))?(t*)$/;

/** How many digits DuckDB's decimals hold, and how many of a float are printed. */
const MAX_DIGITS = { exact: 37, float4: 6, float8: 15 };

const write: ScalarFunction = {
  name: 'sluice_write_number',
  parameters: ['VARCHAR', 'VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: (value: string, pattern: string, kind: NumberKind) =>
    writeNumber(value, kind, templateOf(pattern)),
};

const read: ScalarFunction = {
  name: 'sluice_read_number',
  parameters: ['VARCHAR', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: (text: string, pattern: string) => (pattern === '' ? null : readNumber(text, templateOf(pattern))),
};

export const numberFormattingCallbacks: readonly ScalarFunction[] = [write, read];

export const numberFormatting: readonly FunctionDefinition[] = [
  ...(['int4', 'int8', 'numeric', 'float4', 'float8'] as const).map((kind) =>
    custom('to_char', [kind, 'text'], toChar),
  ),
  callback('to_number', ['text', 'text'], 'numeric', read),
];

let last: { pattern: string; template: NumberTemplate } | undefined;

/** The rows of a column mostly share one pattern. */
function templateOf(pattern: string): NumberTemplate {
  if (last?.pattern !== pattern) last = { pattern, template: parseNumberTemplate(pattern) };
  return last.template;
}

function toChar({ args: [number, pattern], sql }: Call): Built {
  const type = number?.type ?? NUMERIC;
  const kind = type.kind === 'float4' || type.kind === 'float8' ? type.kind : 'exact';
  const render = (value: string): string => {
    const slow = `${write.name}(${toText(value, type)}, ${sql[1]}, '${kind}')`;
    const quick = pattern?.constant ? commonCase(value, type, kind, templateOf(pattern.constant)) : undefined;
    return quick ? `CASE ${quick} ELSE ${slow} END` : slow;
  };
  return { sql: `(${withValue(sql[0] ?? '', render)})`, type: TEXT };
}

/** A WHEN clause that writes the values that fit, if the template is of the common shape. */
function commonCase(
  value: string,
  type: ExpressionType,
  kind: NumberKind,
  template: NumberTemplate,
): string | undefined {
  const { whole, decimals, zerosFrom, zerosTo, has } = template;
  const pieces = template.pieces.filter((piece) => 'text' in piece || piece.keyword !== 'FM');
  const shape = pieces.map((piece) => ('text' in piece ? 't' : piece.keyword)).join('');
  const [, before = '', groups, , after = ''] = COMMON_SHAPE.exec(shape) ?? [];
  const fitting = Math.min(whole, MAX_DIGITS[kind] - decimals);
  if (groups === undefined || fitting < 1) return undefined;
  const textOf = (part: typeof pieces): string =>
    quoteText(part.map((piece) => ('text' in piece ? piece.text : '')).join(''));

  const exact = type.kind === 'numeric' && type.approximate ? toText(value, type) : value;
  const rounded =
    kind === 'exact'
      ? `CAST(CAST(${exact} AS DECIMAL(38, ${decimals})) AS VARCHAR)`
      : `printf('%.${decimals}f', ${value})`;
  const written = withValue(rounded, (text) => {
    const all = `split_part(${text}, '.', 2)`;
    const kept = Math.max(zerosTo - whole, 0);
    const fraction = has('FM') ? `(left(${all}, ${kept}) || rtrim(${all}[${kept + 1}:], '0'))` : all;
    const zeros = zerosFrom < whole ? whole - zerosFrom : `CAST(${fraction} = '' AS INTEGER)`;
    const digits = `ltrim(split_part(${text}, '.', 1), '-0')`;
    const padded = `lpad(lpad(${digits}, CAST(greatest(length(${digits}), ${zeros}) AS INTEGER), '0'), ${whole}, ' ')`;
    const grouping = groups.split(',').map(({ length }) => `(.{${length}})`);
    const commas = grouping.map((_, index) => `\\${index + 1}`).join(',');
    const grouped =
      grouping.length > 1 ? `regexp_replace(${padded}, '${grouping.join('')}', '${commas}')` : padded;
    const signed = `CASE WHEN prefix(${text}, '-') THEN '-' ELSE '' END || ltrim(${grouped}, ' ,')`;
    return `${has('FM') ? signed : `lpad(${signed}, ${groups.length + 1}, ' ')`}${decimals ? ` || '.' || ${fraction}` : ''}`;
  });
  const parts = [
    textOf(pieces.slice(0, before.length)),
    written,
    textOf(pieces.slice(pieces.length - after.length)),
  ];
  // What could round up to one more digit is left to the callback.
  const margin = Math.max(fitting + decimals === MAX_DIGITS[kind] ? 0 : -decimals, fitting - 14);
  return `WHEN abs(CAST(${value} AS DOUBLE)) < 1e${fitting} - 1e${margin} THEN ${parts.join(' || ')}`;
}
