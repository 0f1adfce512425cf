import type { RangeVar } from 'libpg-query';
import type { Names } from '../catalog/names.js';
import { isRelation, type Binding, type View } from '../catalog/objects.js';
import { queryOf } from '../catalog/stored-sql.js';
import { bodyOf } from '../dialect/ast.js';
import { tokensOf } from '../dialect/parse/tokens.js';
import { quoteName } from '../duckdb-sql/quote.js';
import { referencesOf } from './references.js';

/** The view's query as it was written, but for each relation that its name would no longer lead this session to. */
export function viewDefinition(view: View, names: Names): string {
  return ` ${withRelations(view.query, (name) => respelled(name, view, names))};`;
}

export function bindingOf(
  { schemaname, relname }: RangeVar,
  { bindings }: Pick<View, 'bindings'>,
): Binding | undefined {
  return bindings.find((bound) => bound.name === relname && bound.schemaName === schemaname);
}

/** The query with another text for each relation's name for which `respell` gives one. An INSERT's table `isTarget`. */
export function withRelations(
  query: string,
  respell: (name: RangeVar, isTarget: boolean) => string | undefined,
): string {
  const tokens = tokensOf(query) ?? [];
  const tree = queryOf(query);
  const target = bodyOf(tree, 'InsertStmt')?.relation;
  const lastFirst = [...referencesOf(tree).relations, ...(target ? [target] : [])].sort(
    (a, b) => (b.location ?? 0) - (a.location ?? 0),
  );
  let text = Buffer.from(query);
  for (const name of lastFirst) {
    const spelling = Buffer.from(respell(name, name === target) ?? '');
    const dots = [name.catalogname, name.schemaname].filter((part) => part !== undefined).length;
    const last = tokens[tokens.findIndex(({ start }) => start === name.location) + 2 * dots];
    if (spelling.length === 0 || !last) continue;
    const end = last.start + Buffer.byteLength(last.text);
    text = Buffer.concat([text.subarray(0, name.location), spelling, text.subarray(end)]);
  }
  return text.toString();
}

function respelled(name: RangeVar, view: View, names: Names): string | undefined {
  const { schemaname, relname = '', alias } = name;
  const binding = bindingOf(name, view);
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
