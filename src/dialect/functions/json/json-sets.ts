import { quoteText } from '../../../duckdb-sql/quote.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { castSql, guarded, mapList, struct, withValue } from '../../sql-pieces.js';
import { convertSql } from '../../types/convert.js';
import { TEXT, arrayOf, type ExpressionType } from '../../types/expression-type.js';
import { setReturning, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { JSON_TYPES } from './json-access.js';
import { jsonCall, jsonList } from './json-callbacks.js';
import type { JsonType } from './to-json.js';

export const jsonSets: readonly FunctionDefinition[] = JSON_TYPES.flatMap((kind) => [
  ...[false, true].flatMap((asText) => {
    const [suffix, type] = asText ? ['_text', TEXT] : ['', { kind }];
    return [
      setReturning(`${kind}_array_elements${suffix}`, [kind], ({ sql: [json = ''] }) => ({
        sql: castSql(jsonList(jsonCall(asText ? 'text_items' : 'items', json)), arrayOf(type)),
        type,
        column: 'value',
      })),
      setReturning(`${kind}_each${suffix}`, [kind], ({ sql: [json = ''] }) => ({
        sql: mapList(memberList(json, asText), (pair) => struct([`${pair}[1]`, castSql(`${pair}[2]`, type)])),
        type: {
          kind: 'record',
          fields: [
            { name: 'key', type: TEXT },
            { name: 'value', type },
          ],
        },
      })),
    ];
  }),
  setReturning(`${kind}_object_keys`, [kind], ({ sql: [json = ''] }) => ({
    sql: mapList(memberList(json, false), (pair) => `${pair}[1]`),
    type: TEXT,
  })),
  setReturning(`${kind}_to_record`, [kind], (call) => records(`[${call.sql[0]}]`, kind, call)),
  setReturning(`${kind}_to_recordset`, [kind], (call) =>
    records(jsonList(jsonCall('items', ...call.sql)), kind, call),
  ),
]);

function memberList(json: string, asText: boolean): string {
  return jsonList(jsonCall(asText ? 'text_members' : 'members', json), 'VARCHAR[]');
}

function records(objects: string, kind: JsonType, { declared }: Call): Built {
  if (!declared)
    throw new SluiceError(
      SqlState.syntaxError,
      'a column definition list is required for functions returning "record"',
    );
  const field = (object: string, name: string, type: ExpressionType): string => {
    const json = `nullif(${jsonCall('at', object, quoteText(JSON.stringify([name])), `'${kind}'`)}, 'null')`;
    const isJson = type.kind === 'json' || type.kind === 'jsonb';
    const text = isJson
      ? json
      : type.kind === 'array'
        ? jsonCall('array_literal', json)
        : jsonCall('text_at', json, "'[]'", "''");
    return withValue(text, (item) => convertSql(item, TEXT, type));
  };
  const record = (object: string): string =>
    guarded(struct(declared.fields.map(({ name, type }) => field(object, name, type))), [
      `pg.json_kind(${object}) <> 'object'`,
      SqlState.invalidParameterValue,
      'cannot make a record of a JSON value that is not an object',
    ]);
  return { sql: mapList(objects, record), type: declared };
}
