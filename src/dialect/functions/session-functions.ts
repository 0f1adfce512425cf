import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionFacts } from '../environment.js';
import { TEXT } from '../types/expression-type.js';
import { readInput } from '../types/input/read-input.js';
import { literal } from '../types/literal.js';
import {
  concreteType,
  custom,
  scalar,
  type Built,
  type Call,
  type ConcreteType,
  type FunctionDefinition,
} from './definition.js';

/** These are constants within a statement, so they are fixed before it is planned. */
export const sessionFunctions: readonly FunctionDefinition[] = [
  fact('current_user', 'text', (session) => session.currentUser),
  fact('session_user', 'text', (session) => session.sessionUser),
  fact('current_database', 'text', (session) => session.database),
  fact('current_schema', 'text', (session) => session.schemas[0]),
  fact('pg_backend_pid', 'int4', (session) => String(session.processId)),
  fact('version', 'text', versionText),
  custom('current_setting', ['text', 'bool'], currentSetting, { defaults: ['false'] }),
  scalar('random', [], 'float8', undefined, { volatile: true }),
];

export function versionText(session: SessionFacts): string {
  return `PostgreSQL ${session.setting('server_version')} on ${process.arch}, 64-bit`;
}

function fact(
  name: string,
  type: ConcreteType,
  read: (session: SessionFacts) => string | undefined,
): FunctionDefinition {
  return custom(name, [], ({ session }) => literal(read(session) ?? null, concreteType(type), session));
}

function currentSetting({ args: [name, missingOk], session }: Call): Built {
  if (!name || name.constant === undefined)
    throw unsupported('current_setting of a name that is not a constant');
  const value = name.constant === null ? null : session.setting(name.constant);
  if (value !== undefined || readInput(missingOk?.constant ?? 'false', 'bool') === 'true') {
    return literal(value ?? null, TEXT, session);
  }
  throw new SluiceError(SqlState.undefinedObject, `unrecognized configuration parameter "${name.constant}"`);
}
