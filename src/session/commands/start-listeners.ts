import type { Catalog } from '../../catalog/catalog.js';
import { unlessAborted } from '../../connectors/api/unless-aborted.js';
import type { SessionState } from '../session-state.js';

/** Waits until the tables that a statement has made or altered listen, so that they miss nothing that follows it. */
export async function startListeners(session: SessionState, earlier: Catalog): Promise<void> {
  const { services, processId, signal } = session;
  const catalog = session.draft.over(session.committedCatalog);
  for (const { table, listener } of services.tableListeners.draft(processId, earlier, catalog)) {
    await unlessAborted(listener.ready, signal);
    const { state, lastError } = listener.status();
    if (state !== 'listening' && lastError)
      session.notice('WARNING', lastError.within(`table "${table.name}" does not listen yet`));
  }
}
