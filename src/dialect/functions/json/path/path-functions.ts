import type { ScalarFunction } from '../../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../../errors/sluice-error.js';
import { SqlState } from '../../../../errors/sql-state.js';
import { castSql } from '../../../sql-pieces.js';
import { BOOL, arrayOf, type ExpressionType } from '../../../types/expression-type.js';
import { custom, type Built, type Call, type FunctionDefinition } from '../../definition.js';
import { jsonList } from '../json-callbacks.js';
import { jsonKind, jsonbArray, membersOf } from '../json-text.js';
import { PathState, unlessUnsuited, yieldsAny } from './evaluation.js';
import { parsePath, type JsonPath } from './parse-path.js';

type Mode = 'exists' | 'match' | 'items' | 'array' | 'first';

/** A statement's path is most often the same for all its rows. */
let latest: { text: string; path: JsonPath } | undefined;

export const jsonPathCallback: ScalarFunction = {
  name: 'sluice_json_path',
  parameters: ['VARCHAR', 'VARCHAR', 'VARCHAR', 'BOOLEAN', 'VARCHAR'],
  returns: 'VARCHAR',
  compute: evaluate,
};

/** A path is given as text, since there is no type `jsonpath` here. */
export const jsonPathFunctions: readonly FunctionDefinition[] = [
  withOptions('jsonb_path_exists', 'exists', BOOL),
  withOptions('jsonb_path_match', 'match', BOOL),
  withOptions('jsonb_path_query_array', 'array', { kind: 'jsonb' }),
  withOptions('jsonb_path_query_first', 'first', { kind: 'jsonb' }),
  { ...withOptions('jsonb_path_query', 'items', { kind: 'jsonb' }), kind: 'set' },
  ...Object.entries({ '@?': 'exists', '@@': 'match' } as const).map(([symbol, mode]) =>
    custom(symbol, ['jsonb', 'text'], (call) =>
      pathCall({ ...call, sql: [...call.sql, "'{}'", 'true'] }, mode, BOOL),
    ),
  ),
];

function withOptions(name: string, mode: Mode, type: ExpressionType): FunctionDefinition {
  return custom(name, ['jsonb', 'text', 'jsonb', 'bool'], (call) => pathCall(call, mode, type), {
    parameterNames: ['target', 'path', 'vars', 'silent'],
    defaults: ['{}', 'false'],
  });
}

function pathCall(
  { args, sql: [json, path, variables, isSilent] }: Call,
  mode: Mode,
  type: ExpressionType,
): Built {
  // A bad path is an error even if no row comes to it.
  if (args[1]?.constant) parsePath(args[1].constant);
  const text = `${jsonPathCallback.name}(CAST(${json} AS VARCHAR), ${path}, CAST(${variables} AS VARCHAR), ${isSilent}, '${mode}')`;
  return { sql: mode === 'items' ? castSql(jsonList(text), arrayOf(type)) : castSql(text, type), type };
}

function evaluate(
  root: string,
  text: string,
  variables: string,
  isSilent: boolean,
  mode: Mode,
): string | null {
  if (latest?.text !== text) latest = { text, path: parsePath(text) };
  if (jsonKind(variables) !== 'object')
    throw new SluiceError(SqlState.invalidParameterValue, '"vars" argument is not an object');
  const { sequence, isLax } = latest.path;
  const place = { root, current: root, variables: new Map(membersOf(variables)), isLax };
  const attempt = <Result>(work: () => Result): Result | null => (isSilent ? unlessUnsuited(work) : work());
  if (mode === 'exists') return attempt(() => String(yieldsAny(sequence, place)));

  // What was found before a silenced error still counts.
  const found: string[] = [];
  attempt(() => {
    for (const json of sequence(place)) found.push(json);
  });
  const [first = null] = found;
  if (mode !== 'match')
    return mode === 'first' ? first : mode === 'array' ? jsonbArray(found) : JSON.stringify(found);
  return attempt(() => {
    if (found.length === 1 && ['true', 'false', 'null'].includes(first ?? ''))
      return first === 'null' ? null : first;
    throw new SluiceError(PathState.singletonRequired, 'single boolean result is expected');
  });
}
