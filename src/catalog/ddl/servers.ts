import type {
  AlterForeignServerStmt,
  AlterUserMappingStmt,
  CreateForeignServerStmt,
  CreateUserMappingStmt,
  DropUserMappingStmt,
} from 'libpg-query';
import type { RawOptions } from '../../connectors/api/parse-options.js';
import { present } from '../../dialect/ast.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { PUBLIC } from '../built-in.js';
import type { Server } from '../objects.js';
import { checkOptions, editOptions } from '../sources/edit-options.js';
import { assertMaySetOnMapping } from '../sources/option-rights.js';
import { ifExists, skipOrFail, type DdlContext } from './ddl-context.js';
import { claimName } from './new-names.js';
import { redefinedBy } from './redefine.js';
import { without } from './roles/grant-list.js';

export function createServer(
  { servername = '', fdwname = '', options, if_not_exists }: CreateForeignServerStmt,
  context: DdlContext,
): string {
  const { access } = context.names;
  access.requireSuperuser('create a server');
  const server: Server = {
    kind: 'server',
    oid: context.newOid(),
    name: servername,
    owner: access.role.oid,
    grants: {},
    connector: fdwname,
    options: editOptions({}, options),
    mappings: {},
  };
  const old = redefinedBy(server, if_not_exists, context);
  if (old) putServer({ ...old, options: server.options }, context);
  else if (claimName(server, if_not_exists, context)) putServer(server, context);
  return 'CREATE SERVER';
}

export function alterServer({ servername, options }: AlterForeignServerStmt, context: DdlContext): string {
  const server = context.names.object('server', servername);
  context.names.access.requireSuperuser("change a server's options");
  putServer({ ...server, options: editOptions(server.options, options) }, context);
  return 'ALTER SERVER';
}

export function createMapping(statement: CreateUserMappingStmt, context: DdlContext): string {
  const place = placeOf(statement, context);
  if (place.options && (!context.redefines || statement.if_not_exists)) {
    const error = new SluiceError(SqlState.duplicateObject, `${place.description} already exists`);
    skipOrFail(error, statement.if_not_exists, context);
  } else {
    putMapping(place, editOptions({}, statement.options), context);
  }
  return 'CREATE USER MAPPING';
}

export function alterMapping(statement: AlterUserMappingStmt, context: DdlContext): string {
  const place = existing(placeOf(statement, context));
  putMapping(place, editOptions(place.options ?? {}, statement.options), context);
  return 'ALTER USER MAPPING';
}

export function dropMapping(statement: DropUserMappingStmt, context: DdlContext): string {
  const place = ifExists(() => existing(placeOf(statement, context)), statement.missing_ok, context);
  if (place) context.put({ ...place.server, mappings: without(place.server.mappings, place.role) });
  return 'DROP USER MAPPING';
}

/** Where a user mapping is or would be. */
interface Place {
  readonly server: Server;
  readonly role: number;
  readonly options: RawOptions | undefined;
  readonly description: string;
}

function placeOf({ servername, user }: DropUserMappingStmt, { names }: DdlContext): Place {
  const server = names.object('server', servername);
  const role = names.grantee(present(user));
  if (role === names.identity.role) names.access.require('usage', server);
  else names.access.requireSuperuser("change another role's user mapping");
  const name = role === PUBLIC ? 'public' : names.catalog.get('role', role).name;
  return {
    server,
    role,
    options: server.mappings[role],
    description: `user mapping for "${name}" on server "${server.name}"`,
  };
}

function existing(place: Place): Place {
  if (place.options) return place;
  throw new SluiceError(SqlState.undefinedObject, `${place.description} does not exist`);
}

function putServer(server: Server, context: DdlContext): void {
  checkOptions(context.connectors.get(server.connector), server.options, `server "${server.name}"`);
  context.put(server);
}

function putMapping({ server, role, description }: Place, options: RawOptions, context: DdlContext): void {
  const connector = context.connectors.get(server.connector);
  checkOptions(connector, options, description);
  assertMaySetOnMapping(context.names.access, connector, options);
  context.put({ ...server, mappings: { ...server.mappings, [role]: options } });
}
