import { findOption, type RawOptions } from '../../connectors/api/parse-options.js';
import type { TableConnector } from '../../connectors/api/table-connector.js';
import type { Access } from '../access.js';
import type { Server } from '../objects.js';
import { ENVIRONMENT_PREFIX } from './source-of.js';

/*
 * Only an administrator says where Sluice connects and what it reads there. Others work through a server that was made
 * for them, and stay beneath its root.
 */

const USE_A_SERVER = 'Use a server on which you have USAGE, and a path relative to its root.';

export function assertMaySetOnTable(
  access: Access,
  connector: TableConnector,
  server: Server | undefined,
  before: RawOptions,
  after: RawOptions,
): void {
  if (!server) return access.requireSuperuser('register a source without a server', USE_A_SERVER);
  access.require('usage', server);
  for (const name of Object.keys({ ...before, ...after })) {
    if (before[name] === after[name]) continue;
    const { role } = findOption(connector.options, name);
    if (role === 'address' || role === 'secret')
      access.requireSuperuser(`set option "${name}"`, USE_A_SERVER);
    if (role === 'path' && leavesRoot(after[name] ?? '')) {
      access.requireSuperuser(`set option "${name}" to a path outside the server's root`, USE_A_SERVER);
    }
  }
}

/** A role may give its own login: a user's name only together with its password, so that it borrows none. */
export function assertMaySetOnMapping(access: Access, connector: TableConnector, options: RawOptions): void {
  const isSecret = (name: string): boolean => findOption(connector.options, name).role === 'secret';
  for (const [name, value] of Object.entries(options)) {
    const isLogin = isSecret(name) || (name === 'user' && 'password' in options);
    if (!isLogin)
      access.requireSuperuser(`set option "${name}"`, 'Your own mapping takes a user and a password.');
    if (value.startsWith(ENVIRONMENT_PREFIX)) access.requireSuperuser('name an environment variable');
  }
}

/** Secrets are left out, and so is the login that a URL may hold. */
export function shownOptions(connector: TableConnector | undefined, options: RawOptions): RawOptions {
  const roles = new Map(
    Object.keys(connector?.options ?? {}).map((name) => [
      name,
      connector && findOption(connector.options, name).role,
    ]),
  );
  const shown = ([name, value]: [string, string]): [string, string] => [
    name,
    (roles.get(name) ?? 'secret') === 'secret' ? '********' : value.replace(/\/\/[^/]*@/g, '//********@'),
  ];
  return Object.fromEntries(Object.entries(options).map(shown));
}

/** The options that hold a secret itself, and not the name of a variable. */
export function secretNames(connector: TableConnector | undefined, options: RawOptions): string[] {
  const shown = shownOptions(connector, options);
  const isSecret = ([name, value]: [string, string]): boolean =>
    shown[name] !== value && !value.startsWith(ENVIRONMENT_PREFIX);
  return Object.entries(options)
    .filter(isSecret)
    .map(([name]) => name);
}

/** Errs on the safe side: stores differ in what separates folders, and some take several paths in one option. */
function leavesRoot(path: string): boolean {
  return /^[/~]|\\|\.\.|[,;]|%(2e|2f|5c)/i.test(path);
}
