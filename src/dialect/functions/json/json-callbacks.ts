import type { ScalarFunction } from '../../../duckdb-sql/scalar-function.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { formatArrayText, type ArrayItems } from '../../../types/array-text.js';
import {
  concatenateJsonb,
  editJsonb,
  withoutItem,
  withoutNames,
  withoutNulls,
  type Edit,
} from './edit-jsonb.js';
import { asText, elementsOf, jsonKind, membersOf } from './json-text.js';
import {
  containsJsonb,
  jsonbOrder,
  namesIn,
  prettyJsonb,
  valueAt,
  withoutTrailingZeros,
  type Step,
} from './read-json.js';

type Texts = (string | null)[];

/** Lists cross to and from JavaScript as JSON. */
const texts = (json: string): Texts => JSON.parse(json) as Texts;

/** What DuckDB's own JSON functions cannot do without changing the spelling of numbers or the spacing. */
const CALLBACKS = {
  at: (json: string, steps: string, type: string) =>
    valueAt(json, JSON.parse(steps) as Step[], type === 'jsonb') ?? null,
  text_at: (json: string, steps: string, type: string) =>
    asText(valueAt(json, JSON.parse(steps) as Step[], type === 'jsonb') ?? 'null'),
  items: (json: string) => JSON.stringify(elementsOf(required(json, 'array'))),
  text_items: (json: string) => JSON.stringify(elementsOf(required(json, 'array')).map(asText)),
  members: (json: string) => JSON.stringify(membersOf(required(json, 'object'))),
  text_members: (json: string) =>
    JSON.stringify(membersOf(required(json, 'object')).map(([key, value]) => [key, asText(value)])),
  array_literal: (json: string) =>
    jsonKind(json) === 'array' ? formatArrayText(arrayItems(json)) : asText(json),
  contains: (whole: string, part: string) => String(containsJsonb(whole, part)),
  names: (json: string) => JSON.stringify(namesIn(json)),
  equality_key: withoutTrailingZeros,
  order: jsonbOrder,
  pretty: (json: string) => prettyJsonb(json),
  concatenate: concatenateJsonb,
  without_names: (json: string, names: string) => withoutNames(json, texts(names)),
  without_item: (json: string, position: string) => withoutItem(json, Number(position)),
  without_nulls: withoutNulls,
  edit: (json: string, path: string, action: Edit['action'], value: string) =>
    editJsonb(json, texts(path), { action, value }),
};

export const jsonCallbacks: readonly ScalarFunction[] = Object.entries(CALLBACKS).map(([name, compute]) => ({
  name: `sluice_json_${name}`,
  parameters: Array<'VARCHAR'>(compute.length).fill('VARCHAR'),
  returns: 'VARCHAR',
  compute,
}));

/** SQL for the text that a callback gives. */
export function jsonCall(name: keyof typeof CALLBACKS, ...args: string[]): string {
  return `sluice_json_${name}(${args.map((sql) => `CAST(${sql} AS VARCHAR)`).join(', ')})`;
}

/** The list that a callback gave. */
export function jsonList(call: string, item = 'VARCHAR'): string {
  return `CAST(CAST(${call} AS JSON) AS ${item}[])`;
}

function required(json: string, kind: 'array' | 'object'): string {
  if (jsonKind(json) === kind) return json;
  throw new SluiceError(
    SqlState.invalidParameterValue,
    `expected a JSON ${kind}, not a JSON ${jsonKind(json)}`,
  );
}

function arrayItems(json: string): ArrayItems {
  return elementsOf(json).map((item) => (jsonKind(item) === 'array' ? arrayItems(item) : asText(item)));
}
