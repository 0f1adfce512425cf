import { quoteText } from '../../../duckdb-sql/quote.js';
import type { Expression, Parts } from '../../expression.js';
import { arrayOfItems } from '../../expressions/array.js';
import { castSql, mapList } from '../../sql-pieces.js';
import { flattened } from '../../types/array-shape.js';
import { TEXT } from '../../types/expression-type.js';
import { knownItems } from '../../types/literal.js';
import { custom, operand, type Built, type Call, type FunctionDefinition } from '../definition.js';
import { jsonCall } from './json-callbacks.js';
import { positionIn } from './read-json.js';

export const JSON_TYPES = ['json', 'jsonb'] as const;

type Path = Extract<Parts, { kind: 'path' }>;

/** A key that needs no escape in JSON, in DuckDB's paths or in SQL. */
export const PLAIN_KEY = /^[\p{L}\p{N}_ @$:.-]+$/u;

/** A document without any of these has no fraction that DuckDB would spell otherwise. */
const ODD_NUMBER = String.raw`\.\d*0\b|\d[eE][-+\d]|0\.00000|[\d.]{16}`;

export const jsonAccess: readonly FunctionDefinition[] = JSON_TYPES.flatMap((kind) =>
  [false, true].flatMap((asText) => [
    ...(['text', 'int4'] as const).map((type) =>
      custom(asText ? '->>' : '->', [kind, type], (call) => {
        const { sql, constant } = operand(call, 1);
        const step = type === 'int4' && typeof constant === 'string' ? Number(constant) : constant;
        return extract(operand(call, 0), [step], `[${sql}]`, asText);
      }),
    ),
    custom(asText ? '#>>' : '#>', [kind, 'text[]'], (call) => follow(call, operand(call, 1), asText)),
    custom(
      `${kind}_extract_path${asText ? '_text' : ''}`,
      [kind, 'text'],
      (call) =>
        follow(call, arrayOfItems(call.args.map((_, index) => operand(call, index)).slice(1)), asText),
      { variadic: true },
    ),
  ]),
);

/** In a path of texts, a number is a key or a position, as the value there calls for. */
function follow(call: Call, path: Expression, asText: boolean): Built {
  const keys = knownItems(path, call.session)?.map(({ constant }) =>
    typeof constant === 'string' && positionIn(constant) === undefined ? constant : undefined,
  );
  const steps = mapList(flattened(path.sql, path.type), (step) => `[${step}]`);
  return extract(operand(call, 0), keys?.length ? keys : [undefined], steps, asText);
}

/** `known` has each step that is a constant, and `steps` is the SQL for the list of them all. */
function extract(
  document: Expression,
  known: readonly (string | number | null | undefined)[],
  steps: string,
  asText: boolean,
): Built {
  const { kind } = document.type;
  const type = asText ? TEXT : document.type;
  const exactly = (json: string, path: string): string =>
    castSql(jsonCall(asText ? 'text_at' : 'at', json, path, `'${kind}'`), type);
  const plain = known.filter(
    (step) => typeof step === 'number' || (typeof step === 'string' && PLAIN_KEY.test(step)),
  ) as Path['steps'];
  if (plain.length < known.length) return { sql: exactly(document.sql, `to_json(${steps})`), type };

  const before = document.parts?.kind === 'path' ? document.parts : { document: document.sql, steps: [] };
  const path: Path = { kind: 'path', document: before.document, steps: [...before.steps, ...plain] };
  const exact = exactly(path.document, quoteText(JSON.stringify(path.steps)));
  return { sql: natively(path, kind === 'jsonb', asText, exact), type, parts: asText ? undefined : path };
}

/** DuckDB reads the value wherever it gives the very text that PostgreSQL does, and leaves the rest to `exact`. */
function natively({ document, steps }: Path, isJsonb: boolean, asText: boolean, exact: string): string {
  const selectors = steps.map((step) =>
    typeof step === 'string' ? `."${step}"` : `[${step < 0 ? '#' : ''}${step}]`,
  );
  const path = `'$${selectors.join('')}'`;
  const value = `${asText ? 'json_extract_string' : 'json_extract'}(${document}, ${path})`;
  const found = `json_type(${document}, ${path})`;
  const mayIndexScalar = isJsonb && steps.some((step) => step === 0 || step === -1);
  const doubts = [
    // A `json` value may repeat a key, of which DuckDB takes the first and PostgreSQL the last.
    ...steps.flatMap((step) =>
      typeof step === 'string' && !isJsonb ? `${document} LIKE '%"${step}"%"${step}"%'` : [],
    ),
    ...(asText ? [] : [`contains(${document}, '\\')`]),
    `${mayIndexScalar ? `coalesce(${found}, 'ARRAY')` : found} IN ('OBJECT', 'ARRAY', 'DOUBLE')
      AND (${found} IS DISTINCT FROM 'DOUBLE' OR regexp_matches(${document}, '${ODD_NUMBER}'))`,
  ];
  return `(CASE WHEN ${doubts.join(' OR ')} THEN ${exact} ELSE ${value} END)`;
}
