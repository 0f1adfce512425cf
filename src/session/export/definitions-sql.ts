import { ADMINISTRATOR, EVERY_SCHEMA, isFixed, isTemporary, PUBLIC_SCHEMA } from '../../catalog/built-in.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { ConnectorRegistry } from '../../catalog/connector-registry.js';
import {
  isRelation,
  type CatalogObject,
  type Grants,
  type ObjectOf,
  type OwnedObject,
  type Role,
  type Server,
  type View,
} from '../../catalog/objects.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { namesInList } from '../settings/setting-values.js';
import { foreignTableSql, streamSql, tableSql, viewSql } from './relation-sql.js';
import { Spelling } from './spelling.js';

const KEYWORDS: Readonly<Record<CatalogObject['kind'], string>> = {
  ...{ role: 'ROLE', schema: 'SCHEMA', server: 'SERVER', stream: 'STREAM' },
  ...{ table: 'TABLE', foreign: 'TABLE', view: 'VIEW', system: 'VIEW' },
};

/** Statements that make the catalog's objects again in an empty server: without rows, passwords and streams' positions. */
export function definitionsSql(catalog: Catalog, connectors: ConnectorRegistry): string[] {
  const spelling = new Spelling(catalog, connectors);
  const objects = catalog
    .objects()
    .filter((object) => !isFixed(object) && !isTemporary(object))
    .sort((a, b) => a.oid - b.oid);
  const all = <Kind extends CatalogObject['kind']>(kind: Kind): ObjectOf<Kind>[] =>
    objects.filter((object): object is ObjectOf<Kind> => object.kind === kind);
  const statements = [
    ...all('role').flatMap((role) => roleSql(role, spelling)),
    ...all('role').flatMap((role) =>
      role.memberOf.map((oid) => `GRANT ${spelling.role(oid)} TO ${spelling.role(role.oid)}`),
    ),
    ...(catalog.find(PUBLIC_SCHEMA)?.name === 'public'
      ? ['REVOKE ALL ON SCHEMA public FROM PUBLIC']
      : ['DROP SCHEMA public']),
    ...all('schema').map((schema) => `CREATE SCHEMA IF NOT EXISTS ${spelling.name(schema)}`),
    ...all('server').flatMap((server) => serverSql(server, spelling)),
    ...all('table').flatMap((table) => tableSql(table, spelling)),
    ...all('foreign').map((table) => foreignTableSql(table, spelling)),
    ...inOrderOfUse(all('view'), catalog).map((view) => viewSql(view, spelling)),
    ...all('stream').flatMap((stream) => streamSql(stream, spelling)),
    ...objects.flatMap((object) => (object.kind === 'role' ? [] : rightsSql(object, spelling))),
    ...objects.flatMap((object) => commentsSql(object, spelling)),
    // These come last, or they would apply to the tables above.
    ...all('role').flatMap((role) => defaultGrantsSql(role, spelling)),
  ];
  return statements.map((sql) => `${sql};`);
}

function roleSql({ oid, login, superuser, settings }: Role, spelling: Spelling): string[] {
  const name = spelling.role(oid);
  const settingSql = ([setting, value]: [string, string]): string => {
    const items = setting === 'search_path' && value !== '' ? namesInList(value) : [value];
    return `ALTER ROLE ${name} SET ${setting.split('.').map(quoteName).join('.')} = ${items.map(quoteText).join(', ')}`;
  };
  const create = `CREATE ROLE ${name}${login ? ' LOGIN' : ''}${superuser ? ' SUPERUSER' : ''}`;
  return [...(oid === ADMINISTRATOR ? [] : [create]), ...Object.entries(settings).map(settingSql)];
}

function serverSql(server: Server, spelling: Spelling): string[] {
  const { connector, options, mappings } = server;
  const name = spelling.name(server);
  return [
    `CREATE SERVER ${name} FOREIGN DATA WRAPPER ${quoteName(connector)}${spelling.options(connector, options, [server.name])}`,
    ...Object.entries(mappings).map(([role, own]) => {
      const words = [server.name, spelling.catalog.find(Number(role))?.name ?? 'public'];
      return `CREATE USER MAPPING FOR ${spelling.role(role)} SERVER ${name}${spelling.options(connector, own, words)}`;
    }),
  ];
}

/** A view that was replaced may read a younger one. */
function inOrderOfUse(views: readonly View[], catalog: Catalog): View[] {
  const ordered = new Set<View>();
  const add = (object: CatalogObject | undefined): void => {
    if (object?.kind !== 'view' || ordered.has(object)) return;
    for (const { oid } of object.bindings) add(catalog.find(oid));
    ordered.add(object);
  };
  views.forEach(add);
  return [...ordered];
}

function rightsSql(object: OwnedObject, spelling: Spelling): string[] {
  const name = spelling.name(object);
  const target = `${isRelation(object) ? 'TABLE' : object.kind === 'server' ? 'FOREIGN SERVER' : 'SCHEMA'} ${name}`;
  const owning = `ALTER ${KEYWORDS[object.kind]} ${name} OWNER TO ${spelling.role(object.owner)}`;
  return [...(object.owner === ADMINISTRATOR ? [] : [owning]), ...grantsSql(object.grants, target, spelling)];
}

function defaultGrantsSql({ oid, defaultGrants }: Role, spelling: Spelling): string[] {
  return Object.entries(defaultGrants).flatMap(([schemaOid, grants]) => {
    const schema = spelling.catalog.find(Number(schemaOid));
    if (!schema && Number(schemaOid) !== EVERY_SCHEMA) return [];
    const lead = `ALTER DEFAULT PRIVILEGES FOR ROLE ${spelling.role(oid)}${schema ? ` IN SCHEMA ${spelling.name(schema)}` : ''}`;
    return grantsSql(grants, 'TABLES', spelling).map((sql) => `${lead} ${sql}`);
  });
}

function grantsSql(grants: Grants, target: string, spelling: Spelling): string[] {
  return Object.entries(grants).map(
    ([grantee, privileges]) =>
      `GRANT ${privileges.join(', ').toUpperCase()} ON ${target} TO ${spelling.role(grantee)}`,
  );
}

function commentsSql(object: CatalogObject, spelling: Spelling): string[] {
  const name = spelling.name(object);
  const columns = isRelation(object) ? object.columns : [];
  return [
    [`${KEYWORDS[object.kind]} ${name}`, object.comment],
    ...columns.map((column) => [`COLUMN ${name}.${quoteName(column.name)}`, column.comment]),
  ].flatMap(([subject, text]) => (text === undefined ? [] : `COMMENT ON ${subject} IS ${quoteText(text)}`));
}
