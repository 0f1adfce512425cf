import { SluiceError, unsupported } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { present } from '../../ast.js';
import type { Expression } from '../../expression.js';
import { castSql, guarded, struct } from '../../sql-pieces.js';
import { dimensionsOf, flattened } from '../../types/array-shape.js';
import { isString } from '../../types/coercibility.js';
import { TEXT, describeType, type ExpressionType } from '../../types/expression-type.js';
import { readInput } from '../../types/input/read-input.js';
import {
  custom,
  customAggregate,
  operand,
  type Call,
  type FunctionDefinition,
  type ParameterType,
} from '../definition.js';
import { JSON_TYPES } from './json-access.js';
import { asJson, joinedIn, jsonArrayOf, jsonOrNull, jsonRow, jsonTextOf, type JsonType } from './to-json.js';

export const jsonConstructors: readonly FunctionDefinition[] = [
  ...JSON_TYPES.flatMap((kind) => [
    constructing(`to_${kind}`, ['any'], kind, (call) => converted(call, kind)),
    ...variadic(
      `${kind}_build_array`,
      kind,
      (values) =>
        `concat('[', ${values.map((value) => jsonOrNull(value, kind)).join(", ', ', ") || "''"}, ']')`,
    ),
    ...variadic(`${kind}_build_object`, kind, (values) => buildObject(values, kind)),
    constructing(`${kind}_object`, ['text[]'], kind, (call) => {
      const { sql, type } = operand(call, 0);
      const list = flattened(sql, type);
      const isUneven = dimensionsOf(type) > 1 ? `len(${sql}[1]) <> 2` : `len(${sql}) % 2 = 1`;
      return objectOfLists(`list_slice(${list}, 1, -1, 2)`, `list_slice(${list}, 2, -1, 2)`, isUneven, kind);
    }),
    constructing(`${kind}_object`, ['text[]', 'text[]'], kind, ({ sql: [keys = '', values = ''] }) =>
      objectOfLists(keys, values, `len(${keys}) <> len(${values})`, kind),
    ),
    customAggregate(`${kind}_agg`, ['any'], (call) => {
      const { sql, type } = operand(call, 0);
      const breaksLines = kind === 'json' && (type.kind === 'record' || type.kind === 'array');
      return {
        sql: castSql(collectItems(call.aggregate('list', sql), type, kind, breaksLines), { kind }),
        type: { kind },
      };
    }),
    customAggregate(`${kind}_object_agg`, ['any', 'any'], (call) => {
      const [key, value] = [operand(call, 0), operand(call, 1)];
      const member = (pair: string): string =>
        memberText({ sql: `${pair}.c0`, type: key.type }, { sql: `${pair}.c1`, type: value.type }, kind);
      const text = joinedIn('{ ', call.aggregate('list', struct([key.sql, value.sql])), member, ', ', ' }');
      return { sql: asJson(text, kind), type: { kind } };
    }),
  ]),
  ...(['array', 'record'] as const).map((wanted) => {
    const name = `${wanted === 'array' ? wanted : 'row'}_to_json`;
    const definition = constructing(name, ['any', 'bool'], 'json', (call) => {
      const value = operand(call, 0);
      if (value.type.kind !== wanted)
        throw new SluiceError(
          SqlState.undefinedFunction,
          `function ${name}(${describeType(value.type)}, boolean) does not exist`,
        );
      if (readInput(call.args[1]?.constant ?? 'true', 'bool') === 'true')
        throw unsupported(`${name} with line feeds`);
      return converted(call, 'json');
    });
    return { ...definition, defaults: ['false'] };
  }),
];

function constructing(
  name: string,
  parameters: readonly ParameterType[],
  kind: JsonType,
  text: (call: Call) => string,
): FunctionDefinition {
  return custom(name, parameters, (call) => ({ sql: castSql(text(call), { kind }), type: { kind } }));
}

function variadic(
  name: string,
  kind: JsonType,
  text: (values: Expression[]) => string,
): FunctionDefinition[] {
  const render = (call: Call): string => text(call.args.map((_, index) => operand(call, index)));
  return [
    constructing(name, [], kind, render),
    { ...constructing(name, ['any'], kind, render), variadic: true },
  ];
}

function converted(call: Call, kind: JsonType): string {
  const { sql, type } = operand(call, 0);
  return jsonTextOf(sql, type, kind);
}

/** `json_agg` starts a new line for each row or array. */
function collectItems(list: string, type: ExpressionType, kind: JsonType, breaksLines: boolean): string {
  if (!breaksLines) return jsonArrayOf(list, type, kind, ', ');
  const item = (sql: string): string => `coalesce(chr(10) || ' ' || ${jsonTextOf(sql, type, kind)}, 'null')`;
  return `regexp_replace(${joinedIn('[', list, item, ', ', ']')}, '^\\[\\n ', '[')`;
}

function buildObject(values: readonly Expression[], kind: JsonType): string {
  if (values.length % 2 === 1)
    throw new SluiceError(SqlState.invalidParameterValue, 'argument list must have even number of elements');
  const pairs = values.flatMap((key, index) =>
    index % 2 === 0 ? { key, value: present(values[index + 1]) } : [],
  );
  const fields = pairs.flatMap(({ key, value }) =>
    key.type.kind === 'text' && typeof key.constant === 'string' ? { name: key.constant, value } : [],
  );
  if (fields.length === pairs.length) return jsonRow(fields, kind, [' : ', ', ']);
  const members = pairs.map(({ key, value }) => memberText(key, value, kind));
  return asJson(`concat('{', ${members.join(", ', ', ")}, '}')`, kind);
}

function objectOfLists(keys: string, values: string, isUneven: string, kind: JsonType): string {
  const member = (pair: string): string =>
    memberText(
      { sql: `${pair}[1]`, type: TEXT },
      { sql: `${pair}[2]`, type: TEXT },
      kind,
      SqlState.nullValueNotAllowed,
    );
  const pairs = `CASE WHEN ${keys} IS NOT NULL AND ${values} IS NOT NULL THEN list_zip(${keys}, ${values}) END`;
  const text = joinedIn('{', `(${pairs})`, member, ', ', '}');
  return asJson(
    guarded(text, [isUneven, SqlState.arraySubscriptError, 'there must be as many keys as values']),
    kind,
  );
}

/** `code` is the SQLSTATE for a NULL key. */
function memberText(
  key: Expression,
  value: Expression,
  kind: JsonType,
  code: string = SqlState.invalidParameterValue,
): string {
  if (['array', 'record', 'json', 'jsonb'].includes(key.type.kind))
    throw new SluiceError(
      SqlState.invalidParameterValue,
      'key value must be scalar, not array, composite, or json',
    );
  const text = jsonTextOf(key.sql, key.type, kind);
  const quoted = isString(key.type) ? text : `regexp_replace(${text}, '^[^"].*', '"\\0"')`;
  return `concat(${guarded(quoted, [`${key.sql} IS NULL`, code, 'the key of a JSON object must not be null'])}, ' : ', ${jsonOrNull(value, kind)})`;
}
