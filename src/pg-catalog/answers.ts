import { setTimeout } from 'node:timers/promises';
import { denied, type Access } from '../catalog/access.js';
import { versionText } from '../dialect/functions/session-functions.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Activity } from '../session/activity/activity.js';
import { LONGEST_TIMER_MS } from '../types/length-of-time.js';
import { viewDefinition } from './view-definition.js';
import type { Visitor } from './visitor.js';
import type { Question } from './worker/messages.js';

type Answer = (visitor: Visitor, given: Question['arguments']) => unknown;

/**
 * What `sql/mirror/stand-ins.sql` asks of the real session, answered in the catalogs' column names. A client can ask any
 * of it directly, with any arguments, so this is where rights are checked.
 */
const ANSWERS = new Map<string, Answer>(
  Object.entries<Answer>({
    server: ({ facts }) => ({ version: versionText(facts), start: new Date(performance.timeOrigin) }),
    connection: (visitor) => activities(visitor).find(({ pid }) => pid === visitor.facts.processId),
    activity: activities,
    cancel: (visitor, { pid }) => interrupt(visitor, pid, 'cancel'),
    terminate: (visitor, { pid }) => interrupt(visitor, pid, 'terminate'),
    settings: (visitor) => visitor.settings(),
    setting,
    set,
    sleep: ({ signal }, { seconds }) =>
      setTimeout(Math.min(Number(seconds) * 1000, LONGEST_TIMER_MS), '', { signal }),
    cursors: (visitor) =>
      visitor.cursors().map(({ name, text, hold = false, binary = false, scroll = false }) => ({
        name,
        statement: text,
        is_holdable: hold,
        is_binary: binary,
        is_scrollable: scroll,
      })),
    statements: (visitor) =>
      visitor.statements().map(({ name, text, parameterTypes, fields }) => ({
        name,
        statement: text,
        parameter_types: parameterTypes,
        result_types: fields?.map(({ typeOid }) => typeOid),
      })),
    view: ({ names }, { oid }) => {
      const view = names.catalog.find(Number(oid));
      return view?.kind === 'view' ? viewDefinition(view, names) : null;
    },
  }),
);

export function answer(question: Question, visitor: Visitor): unknown {
  // A statement that was cancelled may still be running, but no longer speaks for the session.
  visitor.signal.throwIfAborted();
  return ANSWERS.get(question.topic)?.(visitor, question.arguments);
}

function setting({ facts }: Visitor, { name, missingOk }: Question['arguments']): string | undefined {
  const value = facts.setting(String(name));
  if (value !== undefined || missingOk === true) return value;
  throw new SluiceError(SqlState.undefinedObject, `unrecognized configuration parameter "${String(name)}"`);
}

function set(visitor: Visitor, { name, value, isLocal }: Question['arguments']): string | undefined {
  if (typeof name !== 'string')
    throw new SluiceError(SqlState.nullValueNotAllowed, 'SET requires parameter name');
  visitor.changeSetting(name, typeof value === 'string' ? value : undefined, isLocal === true);
  return visitor.facts.setting(name);
}

function activities(visitor: Visitor): Record<string, unknown>[] {
  return visitor.connections().map((connection) => {
    const activity = connection.activity();
    const { processId, role, application } = activity;
    const isShown = processId === visitor.facts.processId || visitor.names.access.actsAs(role);
    return {
      pid: processId,
      usesysid: role,
      application_name: application,
      ...(isShown ? particularsOf(activity) : { query: '<insufficient privilege>' }),
    };
  });
}

function particularsOf(activity: Activity): object {
  return {
    client_addr: activity.address,
    client_port: activity.port,
    backend_start: activity.sessionStart,
    xact_start: activity.transactionStart,
    query_start: activity.statementStart,
    state: activity.state,
    query: activity.query,
    backend_type: 'client backend',
  };
}

function interrupt(visitor: Visitor, pid: unknown, action: 'cancel' | 'terminate'): boolean {
  const target = visitor.connections().find((connection) => connection.activity().processId === pid);
  if (!target) {
    visitor.warn(new SluiceError(SqlState.warning, `PID ${String(pid)} is not a PostgreSQL backend process`));
    return false;
  }
  const { role } = target.activity();
  const owner = visitor.names.catalog.find(role);
  assertMaySignal(visitor.names.access, role, owner?.kind === 'role' && owner.superuser, action);
  target[action]();
  return true;
}

function assertMaySignal(access: Access, role: number, isSuperuser: boolean, action: string): void {
  if (isSuperuser) access.requireSuperuser(`${action} an administrator's connection`);
  if (!access.actsAs(role)) throw denied(`permission denied to ${action} a connection of another role`);
}
