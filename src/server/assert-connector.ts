import type { Option, OptionRole } from '../connectors/api/option-schema.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Connector } from './connectors.js';

const METHODS = new Map([
  ['slots', ['open']],
  ['table', ['scan']],
]);

const ROLES: readonly OptionRole[] = ['plain', 'address', 'secret', 'path'];

/** A plugin may be plain JavaScript, whose slips would show much later. One in a role would expose a secret. */
export function assertConnector(given: unknown): Connector {
  const connector = Object(given) as Record<string, unknown>;
  const { name, kind, options } = connector;
  if (typeof name !== 'string' || !/^[^A-Z]+$/.test(name))
    throw new SluiceError(SqlState.fdwError, 'a connector needs a "name" in lower case');
  const refuse = (problem: string): never => {
    throw new SluiceError(SqlState.fdwError, `connector "${name}": ${problem}`);
  };
  for (const method of METHODS.get(String(kind)) ?? refuse(`"kind" must be 'slots' or 'table'`))
    if (typeof connector[method] !== 'function') refuse(`it needs the method "${method}"`);
  if (typeof options !== 'object' || options === null) refuse('it needs "options", which may be {}');
  for (const [option, value] of Object.entries(options as object)) {
    const { parse, role } = Object(value) as Partial<Pick<Option<unknown>, 'role'> & { parse: unknown }>;
    if (typeof parse !== 'function')
      refuse(`option "${option}" must be made by required, optional or withDefault`);
    if (!ROLES.some((each) => each === role))
      refuse(`the role of option "${option}" must be one of ${ROLES.join(', ')}`);
  }
  return given as Connector;
}
