import { canonicalJsonb } from '../../../duckdb-sql/canonical-jsonb.js';
import { quoteText } from '../../../duckdb-sql/quote.js';
import type { Expression } from '../../expression.js';
import { joinConditions } from '../../expressions/comparison.js';
import { castSql } from '../../sql-pieces.js';
import { BOOL } from '../../types/expression-type.js';
import type { Built } from '../definition.js';
import { PLAIN_KEY } from './json-access.js';
import { jsonCall } from './json-callbacks.js';
import { elementsOf, isContainer, jsonKind, membersOf } from './json-text.js';
import { withoutTrailingZeros } from './read-json.js';

/** `@>`. Against a constant, DuckDB settles most rows by itself. */
export function jsonbContains(whole: Expression, part: Expression): Built {
  const exact = castSql(jsonCall('contains', whole.sql, part.sql), BOOL);
  if (typeof part.constant !== 'string') return { sql: exact, type: BOOL };
  const wanted = withoutTrailingZeros(canonicalJsonb(part.constant));
  const hasPieces = piecesOf(wanted).map((piece) => `contains(${whole.sql}, ${quoteText(piece)})`);
  const isThere = jsonKind(wanted) === 'object' ? leafTests(whole.sql, '$', wanted) : 'false';
  return {
    sql: `(CASE WHEN NOT ${joinConditions('AND', hasPieces).sql} THEN false WHEN ${isThere} THEN true ELSE ${exact} END)`,
    type: BOOL,
  };
}

/** Texts that stand in every canonical document that contains this one. */
function piecesOf(json: string): string[] {
  if (jsonKind(json) === 'array') return elementsOf(json).flatMap(piecesOf);
  if (jsonKind(json) !== 'object') return [json];
  return membersOf(json).flatMap(([key, value]) => {
    const lead = `${JSON.stringify(key)}: `;
    return isContainer(value) ? [lead + value.charAt(0), ...piecesOf(value)] : lead + value;
  });
}

/** A condition that is enough, though not needed, for the document to hold the value at the path. */
function leafTests(document: string, path: string, json: string): string {
  // DuckDB would round a fraction.
  if (!isContainer(json))
    return /^-?\d+\./.test(json)
      ? 'false'
      : `CAST(json_extract(${document}, '${path}') AS VARCHAR) = ${quoteText(json)}`;
  if (jsonKind(json) === 'array' || json === '{}') return 'false';
  const tests = membersOf(json).map(([key, value]) =>
    PLAIN_KEY.test(key) ? leafTests(document, `${path}."${key}"`, value) : 'false',
  );
  return tests.join(' AND ');
}
