import { findOption, parseOptions } from '../../connectors/api/parse-options.js';
import type { TableConnector } from '../../connectors/api/table-connector.js';
import type { TableFunction } from '../../connectors/api/table-function.js';
import type { CallArgument, ForeignRelation, TableCall } from '../../dialect/environment.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Catalog } from '../catalog.js';
import type { ConnectorRegistry } from '../connector-registry.js';
import type { Names } from '../names.js';
import type { Server } from '../objects.js';
import { assertMaySetOnTable } from './option-rights.js';
import { sourceOf, type Source } from './source-of.js';

/** A call is no object of the catalog. */
const NO_OID = 0;

/** Undefined if no connector has the function. The role of `names` needs what it would to register such a table. */
export function callResolver(
  name: string,
  names: Names,
  connectors: ConnectorRegistry,
): ((args: readonly CallArgument[]) => ForeignRelation) | undefined {
  const offering = connectors.all().find((connector) => functionOf(connector, name));
  if (!offering) return undefined;
  return ([first, ...args]) => {
    try {
      const server = serverOf(first, names);
      const connector = server ? connectors.get(server.connector) : offering;
      const definition = requireFunction(connector, name);
      const call = { server: server?.oid, ...sortArguments(args, definition, connector) };
      if (server) assertMaySetOnTable(names.access, connector, server, {}, call.options);
      const columns = definition.columns(parseOptions(definition.settings, call.settings));
      return { kind: 'foreign', oid: NO_OID, schema: '', name, columns, reader: names.identity.role, call };
    } catch (error) {
      throw SluiceError.from(error).within(name);
    }
  };
}

/** The call as a table whose connector scans by calling the function. */
export function sourceOfCall(
  { name, columns, reader }: ForeignRelation,
  { server, options, lists, settings: given }: TableCall,
  catalog: Catalog,
  connectors: ConnectorRegistry,
): Source {
  if (server === undefined) throw new SluiceError(SqlState.undefinedParameter, `${name} has no server yet`);
  const connectorName = catalog.get('server', server).connector;
  const table = {
    name,
    columns: columns.map(({ name, type }, id) => ({ id, name, type })),
    connector: connectorName,
    server,
    options,
  };
  const source = sourceOf(table, reader, catalog, connectors);
  const definition = requireFunction(source.connector, name);
  const call = { ...source.table, lists, settings: parseOptions(definition.settings, given) };
  const scan: TableConnector['scan'] = (_, request, context) => definition.scan(call, request, context);
  return { ...source, connector: { ...source.connector, scan } };
}

/** Undefined while it is a parameter without a value. */
function serverOf(argument: CallArgument | undefined, names: Names): Server | undefined {
  if (!argument || (argument.name ?? 'server') !== 'server' || (argument.values?.length ?? 1) !== 1) {
    throw invalid("the first argument must be a server's name");
  }
  return argument.values && names.object('server', argument.values[0]);
}

function sortArguments(
  args: readonly CallArgument[],
  definition: TableFunction,
  connector: TableConnector,
): Omit<TableCall, 'server'> {
  const call = {
    lists: {} as Record<string, string[]>,
    settings: {} as Record<string, string>,
    options: {} as Record<string, string>,
  };
  for (const { name = definition.lists[0] ?? '', values } of args) {
    if (definition.lists.includes(name)) {
      call.lists[name] = [...(call.lists[name] ?? []), ...(values ?? [])];
      continue;
    }
    const { role } = findOption({ ...connector.options, ...definition.settings }, name);
    // The text of a query is shown in the log and in views.
    if (role === 'secret') throw invalid(`"${name}" belongs on the server or in a user mapping`);
    const target = Object.hasOwn(definition.settings, name) ? call.settings : call.options;
    if (name in target || (values?.length ?? 1) !== 1) throw invalid(`argument "${name}" takes one value`);
    if (values?.[0] !== undefined) target[name] = values[0];
  }
  return call;
}

function functionOf({ functions }: TableConnector, name: string): TableFunction | undefined {
  return functions?.find((candidate) => candidate.name === name);
}

function requireFunction(connector: TableConnector, name: string): TableFunction {
  const definition = functionOf(connector, name);
  if (definition) return definition;
  throw new SluiceError(
    SqlState.wrongObjectType,
    `the server is for connector "${connector.name}", which has no such function`,
  );
}

function invalid(message: string): SluiceError {
  return new SluiceError(SqlState.invalidParameterValue, message);
}
