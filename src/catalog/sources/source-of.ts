import { posix } from 'node:path';
import type { Table } from '../../connectors/api/column.js';
import { findOption, parseOptions, type RawOptions } from '../../connectors/api/parse-options.js';
import { rootOfPath } from '../../connectors/api/source-path.js';
import type { TableConnector } from '../../connectors/api/table-connector.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { PUBLIC } from '../built-in.js';
import type { Catalog } from '../catalog.js';
import type { ConnectorRegistry } from '../connector-registry.js';
import type { ForeignTable, Server } from '../objects.js';
import { registrationOf } from './registration-of.js';

export const ENVIRONMENT_PREFIX = 'env:';

export interface Source {
  readonly connector: TableConnector;
  readonly table: Table<unknown>;
}

/** A foreign table as its connector needs it. The table's options outrank the reader's mapping, and that the server's. */
export function sourceOf(
  table: ForeignTable | Pick<ForeignTable, 'name' | 'columns' | 'connector' | 'server' | 'options'>,
  reader: number,
  catalog: Catalog,
  connectors: ConnectorRegistry,
): Source {
  try {
    const connector = connectors.get(table.connector);
    const server = table.server === undefined ? undefined : catalog.get('server', table.server);
    const inherited = inheritedOptions(server, reader);
    const root = rootOf(connector, inherited);
    const own = mapOptions(table.options, (name, value) => {
      const { role, separator } = findOption(connector.options, name);
      if (role !== 'path') return value;
      const paths = separator === undefined ? [value] : value.split(separator).map((path) => path.trim());
      return paths.map((path) => beneath(root, path)).join(separator);
    });
    const options = typedOptions(connector, { ...inherited, ...own });
    const registration = 'oid' in table ? registrationOf(table, catalog) : undefined;
    return { connector, table: { name: table.name, columns: table.columns, options, registration } };
  } catch (error) {
    throw SluiceError.from(error).within(`table "${table.name}"`);
  }
}

/** A table whose options do not work takes no inserts at all. */
export function takesConcurrentInserts(...args: Parameters<typeof sourceOf>): boolean {
  try {
    const { connector, table } = sourceOf(...args);
    return connector.takesConcurrentInserts?.(table) === true;
  } catch {
    return false;
  }
}

/** What a table without options of its own would get. */
export function optionsOfServer(server: Server, reader: number, connector: TableConnector): unknown {
  return typedOptions(connector, inheritedOptions(server, reader));
}

function inheritedOptions(server: Server | undefined, reader: number): RawOptions {
  return { ...server?.options, ...(server?.mappings[reader] ?? server?.mappings[PUBLIC]) };
}

function typedOptions(connector: TableConnector, written: RawOptions): unknown {
  const raw = mapOptions(written, (name, value) =>
    readsEnvironment(connector, name, value) ? environmentValue(name, value) : value,
  );
  return parseOptions(connector.options, raw);
}

/** Only an option that says where to connect or as whom can, so that no variable's value ends up in a result. */
export function readsEnvironment(connector: TableConnector, name: string, value: string): boolean {
  const { role } = findOption(connector.options, name);
  return (role === 'address' || role === 'secret') && value.startsWith(ENVIRONMENT_PREFIX);
}

/** The folder that the first of a server's path options names. */
function rootOf(connector: TableConnector, options: RawOptions): string | undefined {
  const name = Object.keys(connector.options).find(
    (candidate) => candidate in options && findOption(connector.options, candidate).role === 'path',
  );
  return name && rootOfPath(options[name] ?? '');
}

function beneath(root: string | undefined, path: string): string {
  return !root || posix.isAbsolute(path) ? path : `${root.replace(/\/$/, '')}/${path}`;
}

function environmentValue(option: string, reference: string): string {
  const variable = reference.slice(ENVIRONMENT_PREFIX.length);
  const value = process.env[variable];
  if (value !== undefined) return value;
  throw new SluiceError(
    SqlState.fdwInvalidAttributeValue,
    `option "${option}" names the environment variable ${variable}, which is not set`,
  );
}

function mapOptions(options: RawOptions, map: (name: string, value: string) => string): RawOptions {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name, map(name, value)]));
}
