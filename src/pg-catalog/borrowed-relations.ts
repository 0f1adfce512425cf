import type { Node, RangeVar } from 'libpg-query';
import { denied } from '../catalog/access.js';
import { spell } from '../catalog/names.js';
import type { ListedRelation, Namespace } from '../dialect/environment.js';
import { scalarKindOf } from '../dialect/types/type-of-name.js';
import { quoteName } from '../duckdb-sql/quote.js';
import { unsupported } from '../errors/sluice-error.js';
import type { SqlType } from '../types/sql-type.js';
import { typeOfOid } from '../types/type-oid.js';
import type { Mirror } from './mirror.js';
import { catalogRelationsOf, isCatalogRelation } from './reads-catalog.js';
import { referencesOf } from './references.js';
import type { Visitor } from './visitor.js';

/** For a statement that needs users' tables as well as catalogs: the engine gets a copy of their rows. */
export async function withBorrowedRelations(
  namespace: Namespace,
  statement: Node,
  mirror: Mirror,
  visitor: Visitor,
): Promise<Namespace> {
  const [catalogFunction] = referencesOf(statement).catalogFunctions;
  if (catalogFunction) {
    throw unsupported(
      `function ${catalogFunction} in a statement that reads or changes users' tables`,
      'Call it in a query of its own.',
    );
  }
  const borrowed = new Map<string, ListedRelation>();
  for (const name of catalogRelationsOf(statement, visitor.names))
    if (!borrowed.has(spell(name))) borrowed.set(spell(name), await borrow(name, mirror, visitor));
  return {
    tableFunction: (name) => namespace.tableFunction(name),
    relation: (name, privileges) => {
      if (!isCatalogRelation(name, visitor.names)) return namespace.relation(name, privileges);
      const relation = borrowed.get(spell(name));
      if (relation && privileges.every((privilege) => privilege === 'select')) return relation;
      throw denied(`permission denied: "${name.relname}" is a system catalog`);
    },
  };
}

async function borrow(name: RangeVar, mirror: Mirror, visitor: Visitor): Promise<ListedRelation> {
  const { schemaname, relname = '' } = name;
  const source = [...(schemaname === undefined ? [] : [schemaname]), relname].map(quoteName).join('.');
  const { fields, rows } = await mirror.run(visitor, `TABLE ${source}`, [], []);
  return {
    kind: 'listed',
    oid: fields[0]?.tableOid ?? 0,
    schema: schemaname ?? 'pg_catalog',
    name: relname,
    columns: fields.map((field) => ({ name: field.name, type: columnType(field.typeOid) })),
    rows,
  };
}

/** The types that only catalogs have are read as text. */
function columnType(oid: number): SqlType {
  const { name = 'text', isArray = false } = typeOfOid(oid) ?? {};
  const element = { kind: scalarKindOf(name) ?? 'text' };
  return isArray ? { kind: 'array', element } : element;
}
