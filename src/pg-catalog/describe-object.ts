import type { ConnectorRegistry } from '../catalog/connector-registry.js';
import type {
  CatalogObject,
  Grants,
  OwnedObject,
  RelationObject,
  Table,
  TableColumn,
} from '../catalog/objects.js';
import { shownOptions } from '../catalog/sources/option-rights.js';
import { typeName } from '../types/sql-type.js';

/**
 * What `sql/mirror/` needs in order to make the object. Each field is named here, and none is copied wholesale, so
 * that no secret can come along.
 */
export function describeObject(object: CatalogObject, connectors: ConnectorRegistry): object {
  const { oid, kind, name, comment } = object;
  if (object.kind === 'role') {
    const { superuser, login, memberOf, settings } = object;
    const defaultGrants = mapValues(object.defaultGrants, privilegeLists);
    return { oid, kind, name, comment, superuser, login, memberOf, settings, defaultGrants };
  }
  const grants = privilegeLists({ ...object.grants, [object.owner]: [] });
  return { oid, kind, name, comment, owner: object.owner, grants, ...particulars(object, connectors) };
}

function particulars(object: OwnedObject, connectors: ConnectorRegistry): object {
  switch (object.kind) {
    case 'schema':
    case 'stream':
      return {};
    case 'server': {
      const connector = connectors.find(object.connector);
      return {
        connector: object.connector,
        options: shownOptions(connector, object.options),
        mappings: mapValues(object.mappings, (options) => shownOptions(connector, options)),
      };
    }
    case 'table':
      return { ...shapeOf(object), indexes: indexesOf(object), checks: object.checks };
    case 'foreign':
      return { ...shapeOf(object), server: object.server };
    case 'view':
      return { ...shapeOf(object), reads: [...new Set(object.bindings.map(({ oid }) => oid))] };
    case 'system':
      return { ...shapeOf(object), kind: 'view' };
  }
}

function shapeOf({ schema, columns }: RelationObject): object {
  return { schema, columns: columns.map(describeColumn) };
}

function describeColumn(column: TableColumn): object {
  const { id, name, notNull, counter, comment } = column;
  return { id, name, type: typeName(column.type), notNull, default: column.default, counter, comment };
}

function indexesOf(table: Table): object[] {
  const names = new Map(table.columns.map(({ id, name }) => [id, name]));
  return table.indexes.map(({ name, role, columns }) => ({
    name,
    role,
    columns: columns.map((id) => names.get(id)),
  }));
}

function privilegeLists(grants: Grants): Record<string, string> {
  const given = Object.entries(grants).filter(([, privileges]) => privileges.length > 0);
  return Object.fromEntries(given.map(([grantee, privileges]) => [grantee, privileges.join(',')]));
}

function mapValues<From, To>(
  record: Readonly<Record<number, From>>,
  convert: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value)]));
}
