import type { SessionFacts } from '../../dialect/environment.js';
import type { Visitor } from '../../pg-catalog/visitor.js';
import type { SessionState } from '../session-state.js';
import { changeSetting } from '../settings/change-setting.js';

/** As in PostgreSQL, these can be shown one by one, but are not listed. */
const UNLISTED = ['role', 'session_authorization', 'is_superuser'];

/** The session, as the mirror of the catalog sees it. */
export function visitorOf(session: SessionState, facts: SessionFacts): Visitor {
  const { names, signal, settings, portals, prepared, services } = session;
  return {
    names,
    facts,
    signal,
    settings: () =>
      settings
        .names()
        .filter((name) => !UNLISTED.includes(name))
        .map((name) => ({ name, value: settings.get(name), reset: settings.resetValue(name) })),
    changeSetting: (name, value, isLocal) => changeSetting(session, name, value, isLocal),
    cursors: () =>
      portals.named().map(([name, portal]) => ({ name, text: portal.prepared.shownText, ...portal.traits })),
    statements: () =>
      prepared
        .named()
        .map(([name, { shownText, description }]) => ({ name, text: shownText, ...description })),
    connections: () => [...services.sessions.values()],
    warn: (warning) => session.notice('WARNING', warning),
  };
}
