import { quoteText } from '../../../duckdb-sql/quote.js';
import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withValue } from '../../sql-pieces.js';
import { TEXT } from '../../types/expression-type.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { outputTexts } from './concatenation.js';

/** Either text or a conversion. Arguments count from 1. */
interface Piece {
  readonly text?: string;
  readonly conversion?: string;
  readonly argument?: number;
  readonly width?: number;
  readonly widthArgument?: number;
  readonly toLeft?: boolean;
}

const PIECES_TYPE =
  'STRUCT(text VARCHAR, conversion VARCHAR, argument INT, width INT, widthArgument INT, toLeft BOOLEAN)[]';
const PIECE = /[^%]+|%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;
const MAX_INT32 = 0x7fff_ffff;

export const formatPiecesFunction: ScalarFunction = {
  name: 'sluice_format_pieces',
  parameters: ['VARCHAR', 'BIGINT'],
  returns: 'VARCHAR',
  compute: (template: string, count: bigint) => JSON.stringify(piecesOf(template, Number(count))),
};

export const formatFunctions: readonly FunctionDefinition[] = [
  custom('format', ['text'], format),
  custom('format', ['text', 'any'], format, { variadic: true }),
];

function format(call: Call): Built {
  const [template = '', ...values] = outputTexts(call);
  const constant = call.args[0]?.constant;
  if (typeof constant !== 'string') return { sql: formatByRow(template, values), type: TEXT };
  const pieces = piecesOf(constant, values.length).map(
    ({ text, conversion, argument = 0, width, widthArgument, toLeft }) => {
      if (text !== undefined) return quoteText(text);
      const value = `pg.format_value(${values[argument - 1]}, '${conversion}')`;
      const size = widthArgument ? `CAST(${values[widthArgument - 1]} AS INTEGER)` : width;
      return size ? withValue(value, (bound) => `pg.justify(${bound}, ${size}, ${toLeft})`) : value;
    },
  );
  return { sql: `concat(${["''", ...pieces].join(', ')})`, type: TEXT };
}

function formatByRow(template: string, values: readonly string[]): string {
  const pieces = `from_json(${formatPiecesFunction.name}(${template}, ${values.length}), '"${PIECES_TYPE}"')`;
  return withValue(`CAST([${values.join(', ')}] AS VARCHAR[])`, (list) => {
    const value = `pg.format_value(${list}[piece.argument], piece.conversion)`;
    const width = `coalesce(piece.width, CAST(${list}[piece.widthArgument] AS INTEGER))`;
    return `pg.joined(list_transform(${pieces}, lambda piece: coalesce(piece.text, pg.justify(${value}, ${width}, piece.toLeft))))`;
  });
}

function piecesOf(template: string, count: number): Piece[] {
  let last = 0;
  const take = (position: string | undefined): number => {
    last = position === undefined ? last + 1 : numberOf(position);
    if (last === 0) throw invalid('format specifies argument 0, but arguments are numbered from 1');
    if (last > count) throw invalid('too few arguments for format()');
    return last;
  };
  return Array.from(
    template.matchAll(PIECE),
    ([text, position, flags, width, star, widthPosition, conversion]) => {
      if (conversion === undefined) return { text: text === '%%' ? '%' : text };
      if (conversion === '') throw invalid('unterminated format() type specifier');
      if (!'sIL'.includes(conversion)) throw invalid(`unrecognized format() type specifier "${conversion}"`);
      const widthArgument = star ? take(widthPosition) : undefined;
      return {
        conversion,
        widthArgument,
        argument: take(position),
        width: width ? numberOf(width) : undefined,
        toLeft: flags !== '',
      };
    },
  );
}

function numberOf(digits: string): number {
  if (Number(digits) > MAX_INT32)
    throw new SluiceError(SqlState.numericValueOutOfRange, 'number is out of range');
  return Number(digits);
}

function invalid(message: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, message);
}
