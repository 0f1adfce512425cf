import type { Stream } from '../catalog/objects.js';
import type { Cancellation } from '../session/cancellation.js';
import { localClient } from '../session/local-client.js';
import type { Services } from '../session/services.js';
import { SessionState } from '../session/session-state.js';
import { Settings } from '../session/settings/settings.js';
import { EngineLink } from '../session/transaction/engine-link.js';

/** No client's session has this one. */
const PROCESS_ID = 0;

/**
 * Runs `work` in a session of the stream's owner, who need not be able to log in. What it leaves open is rolled back.
 * `notices` gains what a client would be told.
 */
export async function inOwnerSession<Result>(
  stream: Stream,
  services: Services,
  cancellation: Cancellation,
  work: (session: SessionState, notices: readonly string[]) => Promise<Result>,
): Promise<Result> {
  const owner = services.store.latest.catalog.get('role', stream.owner);
  const settings = new Settings({ session_authorization: owner.name, timezone: stream.timeZone });
  const notices: string[] = [];
  const client = localClient({ notice: (_, { message }) => void notices.push(message) });
  const link = await EngineLink.open(services.database);
  const session = new SessionState(PROCESS_ID, owner, services, client, link, settings, cancellation);
  try {
    return await work(session, notices);
  } finally {
    await session.transaction.engine.rollback().finally(() => link.close());
  }
}
