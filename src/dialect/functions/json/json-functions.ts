import { SqlState } from '../../../errors/sql-state.js';
import { castSql, guarded } from '../../sql-pieces.js';
import { INT4 } from '../../types/expression-type.js';
import { custom, operand, scalar, type FunctionDefinition, type ParameterType } from '../definition.js';
import { JSON_TYPES } from './json-access.js';
import { jsonCall, jsonList } from './json-callbacks.js';
import { jsonbContains } from './jsonb-contains.js';
import { asJson } from './to-json.js';

const JSONB = { kind: 'jsonb' } as const;

export const jsonFunctions: readonly FunctionDefinition[] = [
  ...JSON_TYPES.flatMap((kind) => [
    scalar(`${kind}_typeof`, [kind], 'text', (json) => `pg.json_kind(${json})`),
    scalar(`${kind}_array_length`, [kind], 'int4', (json) =>
      guarded(castSql(`json_array_length(${json})`, INT4), [
        `pg.json_kind(${json}) <> 'array'`,
        SqlState.invalidParameterValue,
        'cannot get array length of a non-array',
      ]),
    ),
    scalar(`${kind}_strip_nulls`, [kind], kind, (json) => asJson(jsonCall('without_nulls', json), kind)),
  ]),
  scalar('jsonb_pretty', ['jsonb'], 'text', (json) => jsonCall('pretty', json)),

  custom('@>', ['jsonb', 'jsonb'], (call) => jsonbContains(operand(call, 0), operand(call, 1))),
  custom('<@', ['jsonb', 'jsonb'], (call) => jsonbContains(operand(call, 1), operand(call, 0))),
  ...aliases(['?', 'jsonb_exists'], 'text', (json, key) => `list_contains(${namesOfJson(json)}, ${key})`),
  ...aliases(
    ['?|', 'jsonb_exists_any'],
    'text[]',
    (json, keys) => `list_has_any(${namesOfJson(json)}, ${keys})`,
  ),
  ...aliases(
    ['?&', 'jsonb_exists_all'],
    'text[]',
    (json, keys) => `list_has_all(${namesOfJson(json)}, ${keys})`,
  ),

  editing('||', ['jsonb'], (a, b) => jsonCall('concatenate', a, b)),
  editing('-', ['text'], (json, key) => jsonCall('without_names', json, `'[' || to_json(${key}) || ']'`)),
  editing('-', ['text[]'], (json, keys) => jsonCall('without_names', json, `to_json(${keys})`)),
  editing('-', ['int4'], (json, position) => jsonCall('without_item', json, position)),
  editing('#-', ['text[]'], (json, path) => edit(json, path, "'delete'", "''")),
  {
    ...editing('jsonb_set', ['text[]', 'jsonb', 'bool'], set),
    defaults: ['true'],
    parameterNames: ['jsonb_in', 'path', 'replacement', 'create_if_missing'],
  },
  {
    ...editing('jsonb_insert', ['text[]', 'jsonb', 'bool'], (json, path, value, after) =>
      edit(json, path, `CASE ${after} WHEN true THEN 'after' WHEN false THEN 'before' END`, value),
    ),
    defaults: ['false'],
    parameterNames: ['jsonb_in', 'path', 'replacement', 'insert_after'],
  },
];

function aliases(
  names: readonly string[],
  right: ParameterType,
  render: (json: string, keys: string) => string,
): FunctionDefinition[] {
  return names.map((name) => scalar(name, ['jsonb', right], 'bool', render));
}

function namesOfJson(json: string): string {
  return `(CASE WHEN starts_with(${json}, '{') THEN json_keys(${json}) ELSE ${jsonList(jsonCall('names', json))} END)`;
}

function editing(
  name: string,
  others: readonly ParameterType[],
  render: (...sql: string[]) => string,
): FunctionDefinition {
  return scalar(name, ['jsonb', ...others], 'jsonb', (...sql) => castSql(render(...sql), JSONB));
}

function edit(json: string, path: string, action: string, value: string): string {
  return jsonCall('edit', json, `to_json(${path})`, action, value);
}

function set(json: string, path: string, value: string, creates: string): string {
  return edit(json, path, `CASE ${creates} WHEN true THEN 'set' WHEN false THEN 'replace' END`, value);
}
