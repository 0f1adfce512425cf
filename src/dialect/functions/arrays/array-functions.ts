import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Expression } from '../../expression.js';
import { guarded, mapList } from '../../sql-pieces.js';
import { dimensionsOf, flattened, mapValues, rectangular } from '../../types/array-shape.js';
import { BOOL, TEXT, arrayOf, baseType } from '../../types/expression-type.js';
import { knownItems } from '../../types/literal.js';
import { equalityKey, sortKey } from '../../types/sort-key.js';
import { toText } from '../../types/to-text.js';
import {
  custom,
  operand,
  resultType,
  sameType,
  scalar,
  type Built,
  type Call,
  type FunctionDefinition,
  type ParameterType,
  type Returns,
} from '../definition.js';

export const arrayFunctions: readonly FunctionDefinition[] = [
  ...['||', 'array_cat'].map((name) => custom(name, ['anyarray', 'anyarray'], concatenate)),
  ...['||', 'array_append'].map((name) =>
    ofList(name, ['anyarray', 'anyelement'], sameType, (list, x) => `list_append(${list}, ${x})`),
  ),
  ...['||', 'array_prepend'].map((name) =>
    ofList(name, ['anyelement', 'anyarray'], arrayOf, (x, list) => `list_prepend(${x}, ${list})`),
  ),
  ofList(
    'array_remove',
    ['anyarray', 'anyelement'],
    sameType,
    (list, x) => `list_filter(${list}, lambda item: item IS DISTINCT FROM ${x})`,
  ),
  ofList('array_position', ['anyarray', 'anyelement'], 'int4', (list, x) => `list_position(${list}, ${x})`),
  ofList('array_position', ['anyarray', 'anyelement', 'int4'], 'int4', (list, x, start) =>
    guarded(
      `(list_position(list_slice(${list}, greatest(${start}, 1), -1), ${x}) + greatest(${start}, 1) - 1)`,
      [
        `${start} IS NULL AND ${list} IS NOT NULL`,
        SqlState.nullValueNotAllowed,
        'initial position must not be null',
      ],
    ),
  ),
  ofList(
    'array_positions',
    ['anyarray', 'anyelement'],
    'int4[]',
    (list, x) =>
      `CAST(list_filter(list_transform(${list}, lambda item, place: CASE WHEN item IS NOT DISTINCT FROM ${x} THEN place END), lambda place: place IS NOT NULL) AS INTEGER[])`,
  ),
  ofList('array_sort', ['anyarray'], sameType, (list) => `list_sort(${list}, 'ASC', 'NULLS LAST')`),
  ofList('width_bucket', ['anyelement', 'anyarray'], 'int4', (x, list) =>
    guarded(
      `(CASE WHEN ${x} IS NOT NULL THEN CAST(len(list_filter(${list}, lambda item: item <= ${x})) AS INTEGER) END)`,
      [hasNull(list), SqlState.nullValueNotAllowed, 'thresholds array must not contain NULLs'],
    ),
  ),
  custom('array_replace', ['anyarray', 'anyelement', 'anyelement'], (call) => {
    const [{ sql, type }, [, old, replacement]] = [operand(call, 0), call.sql];
    return {
      sql: mapValues(
        sql,
        type,
        (x) => `CASE WHEN ${x} IS NOT DISTINCT FROM ${old} THEN ${replacement} ELSE ${x} END`,
      ),
      type,
    };
  }),
  scalar('array_reverse', ['anyarray'], sameType, (list) => `list_reverse(${list})`),
  scalar('trim_array', ['anyarray', 'int4'], sameType, (list, count) =>
    guarded(`list_slice(${list}, 1, len(${list}) - ${count})`, [
      `${count} NOT BETWEEN 0 AND len(${list}) AND ${list} IS NOT NULL`,
      SqlState.arraySubscriptError,
      'number of elements to trim must be between 0 and the length of the array',
    ]),
  ),
  custom('array_fill', ['anynonarray', 'int4[]'], fill),
  custom('array_to_string', ['anyarray', 'text'], join),
  custom('array_to_string', ['anyarray', 'text', 'text'], join),
  ofValues('@>', contains),
  ofValues('<@', (a, b) => contains(b, a)),
  ofValues('&&', (a, b) => `list_has_any(${a}, ${b})`),
];

/** A function for arrays of one dimension alone. */
function ofList(
  name: string,
  parameters: readonly ParameterType[],
  returns: Returns,
  render: (...sql: string[]) => string,
): FunctionDefinition {
  return custom(name, parameters, ({ args, sql }) => {
    if (args.some(({ type }) => dimensionsOf(type) > 1))
      throw unsupported(`${name} on an array of several dimensions`);
    if (name === 'array_sort' && args.some((arg) => sortKey(arg) !== arg.sql))
      throw unsupported('array_sort of this type');
    return { sql: render(...sql), type: resultType(returns, args) };
  });
}

/** An operator that takes two arrays as sets of values. */
function ofValues(symbol: string, render: (a: string, b: string) => string): FunctionDefinition {
  return custom(symbol, ['anyarray', 'anyarray'], (call) => {
    const values = (array: Expression): string => flattened(equalityKey(array), array.type);
    return { sql: render(values(operand(call, 0)), values(operand(call, 1))), type: BOOL };
  });
}

function hasNull(list: string): string {
  return `list_position(${list}, NULL) IS NOT NULL`;
}

/** A NULL item is in no array, where DuckDB overlooks it. */
function contains(whole: string, part: string): string {
  return `(CASE WHEN ${whole} IS NOT NULL AND ${hasNull(part)} THEN false ELSE list_has_all(${whole}, ${part}) END)`;
}

/** An array of one dimension less than the other becomes one of its items. */
function concatenate(call: Call): Built {
  const [a, b] = [operand(call, 0), operand(call, 1)];
  const { type } = dimensionsOf(a.type) < dimensionsOf(b.type) ? b : a;
  const items = ({ sql, type: own }: Expression): string => {
    if (dimensionsOf(own) === dimensionsOf(type)) return sql;
    if (dimensionsOf(own) + 1 === dimensionsOf(type)) return `CASE WHEN len(${sql}) > 0 THEN [${sql}] END`;
    throw new SluiceError(SqlState.arraySubscriptError, 'cannot concatenate incompatible arrays');
  };
  return rectangular({
    sql: `(CASE WHEN ${a.sql} IS NOT NULL OR ${b.sql} IS NOT NULL THEN list_concat(${items(a)}, ${items(b)}) END)`,
    type,
  });
}

function fill(call: Call): Built {
  const lengths = knownItems(operand(call, 1), call.session);
  if (!lengths?.length) throw unsupported('array_fill with dimensions that are not written out');
  const filled = lengths.reduceRight(
    (item, { sql: length }) => ({
      sql: guarded(
        `list_transform(range(${length}), lambda place: ${item.sql})`,
        [`${length} IS NULL`, SqlState.nullValueNotAllowed, 'dimension values cannot be null'],
        [`${length} < 0`, SqlState.programLimitExceeded, 'array size exceeds the maximum allowed'],
      ),
      type: arrayOf(item.type),
    }),
    operand(call, 0),
  );
  return rectangular(filled);
}

function join(call: Call): Built {
  const [array, separator, [, , forNull = 'NULL']] = [operand(call, 0), operand(call, 1), call.sql];
  const texts = mapList(
    flattened(array.sql, array.type),
    (item) => `${separator.sql} || coalesce(${toText(item, baseType(array.type))}, ${forNull})`,
  );
  const joined = `coalesce(list_aggregate(${texts}, 'string_agg', ''), '')`;
  return {
    sql: `(CASE WHEN ${array.sql} IS NOT NULL THEN substr(${joined}, length(${separator.sql}) + 1) END)`,
    type: TEXT,
  };
}
