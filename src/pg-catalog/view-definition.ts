import type { RangeVar } from 'libpg-query';
import type { Names } from '../catalog/names.js';
import { isRelation, type View } from '../catalog/objects.js';
import { queryOf } from '../catalog/stored-sql.js';
import { tokensOf } from '../dialect/parse/tokens.js';
import { quoteName } from '../duckdb-sql/quote.js';
import { referencesOf } from './references.js';

/** The view's query as it was written, but for each relation that its name would no longer lead this session to. */
export function viewDefinition(view: View, names: Names): string {
  const tokens = tokensOf(view.query) ?? [];
  const lastFirst = referencesOf(queryOf(view.query)).relations.toSorted(
    (a, b) => (b.location ?? 0) - (a.location ?? 0),
  );
  let text = Buffer.from(view.query);
  for (const name of lastFirst) {
    const spelling = Buffer.from(respelled(name, view, names) ?? '');
    const dots = [name.catalogname, name.schemaname].filter((part) => part !== undefined).length;
    const last = tokens[tokens.findIndex(({ start }) => start === name.location) + 2 * dots];
    if (spelling.length === 0 || !last) continue;
    const end = last.start + Buffer.byteLength(last.text);
    text = Buffer.concat([text.subarray(0, name.location), spelling, text.subarray(end)]);
  }
  return ` ${text.toString()};`;
}

function respelled(
  { schemaname, relname = '', alias }: RangeVar,
  view: View,
  names: Names,
): string | undefined {
  const binding = view.bindings.find((bound) => bound.name === relname && bound.schemaName === schemaname);
  const relation = binding && names.catalog.find(binding.oid);
  if (!relation || !isRelation(relation)) return undefined;
  const schema = names.catalog.get('schema', relation.schema).name;
  const isFound =
    schemaname === undefined ? names.findRelation({ relname }) === relation : schemaname === schema;
  const isRenamed = relation.name !== relname;
  if (isFound && !isRenamed) return undefined;
  const qualified = `${quoteName(schema)}.${quoteName(relation.name)}`;
  return isRenamed && !alias ? `${qualified} AS ${quoteName(relname)}` : qualified;
}
