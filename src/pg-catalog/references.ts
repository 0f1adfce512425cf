import type { FuncCall, Node, RangeVar, TypeName, WithClause } from 'libpg-query';
import { bodiesOf, namesOf } from '../dialect/ast.js';
import { CATALOG_TYPES, isCatalogFunction } from './catalog-names.js';

/** What a statement names, whatever the catalog holds. */
interface References {
  /** Without the tables of WITH clauses. */
  readonly relations: RangeVar[];
  readonly catalogFunctions: string[];
  namesCatalogType: boolean;
  writes: boolean;
}

/** A part of the tree, and the tables of WITH clauses that can be seen there. */
type Place = readonly [tree: unknown, commonTables: readonly string[]];

const WRITES = new Set(['InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt']);
const known = new WeakMap<Node, References>();

export function referencesOf(statement: Node): Readonly<References> {
  const references = known.get(statement) ?? collect(statement);
  known.set(statement, references);
  return references;
}

function collect(statement: Node): References {
  const found: References = { relations: [], catalogFunctions: [], namesCatalogType: false, writes: false };
  const places: Place[] = [[statement, []]];
  for (let place; (place = places.pop());) {
    const [tree, outer] = place;
    const { withClause } = tree as { withClause?: WithClause };
    const commonTables = withClause ? enter(withClause, outer, places) : outer;
    for (const [key, child] of Object.entries(tree as Record<string, unknown>)) {
      // FOR UPDATE OF names the aliases of FROM.
      if (typeof child !== 'object' || child === null || key === 'withClause' || key === 'lockedRels')
        continue;
      note(key, child, commonTables, found);
      if (key !== 'A_Const') places.push([child, commonTables]);
    }
  }
  return found;
}

/** Without RECURSIVE, each table of a WITH clause sees only those before it. */
function enter({ ctes, recursive }: WithClause, outer: readonly string[], places: Place[]): string[] {
  const tables = bodiesOf(ctes, 'CommonTableExpr');
  const names = [...outer, ...tables.map(({ ctename = '' }) => ctename)];
  tables.forEach((table, index) =>
    places.push([table, recursive ? names : names.slice(0, outer.length + index)]),
  );
  return names;
}

function note(key: string, body: object, commonTables: readonly string[], found: References): void {
  if (key === 'RangeVar') {
    const { schemaname, relname = '' } = body as RangeVar;
    if (schemaname !== undefined || !commonTables.includes(relname)) found.relations.push(body);
  } else if (key === 'FuncCall') {
    const [name = '', schema = 'pg_catalog'] = namesOf((body as FuncCall).funcname).reverse();
    if (schema === 'information_schema' || (schema === 'pg_catalog' && isCatalogFunction(name)))
      found.catalogFunctions.push(name);
  } else if (key === 'typeName') {
    const [name = '', schema] = namesOf((body as TypeName).names).reverse();
    found.namesCatalogType ||= schema === 'information_schema' || CATALOG_TYPES.has(name);
  } else {
    found.writes ||= WRITES.has(key);
  }
}
