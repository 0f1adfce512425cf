import { isDatabaseName } from '../catalog/names.js';
import type { Role } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { Cancellation } from './cancellation.js';
import type { Client, Session, SessionHost, Startup } from './contract.js';
import type { Services } from './services.js';
import { SessionState } from './session-state.js';
import { Settings } from './settings/settings.js';
import { startupSettings } from './settings/startup-settings.js';
import { SqlSession } from './sql-session.js';
import { EngineLink } from './transaction/engine-link.js';

/** Opens sessions. */
export class Host implements SessionHost {
  private lastProcessId = 0;

  constructor(private readonly services: Services) {}

  verifierOf(user: string): string | undefined {
    return this.loginRole(user)?.verifier;
  }

  async open(startup: Startup, client: Client): Promise<Session> {
    const { services } = this;
    const { user, database } = startup;
    const role = this.loginRole(user);
    if (!role)
      throw new SluiceError(
        SqlState.invalidAuthorizationSpecification,
        `role "${user}" is not permitted to log in`,
      );
    if (!isDatabaseName(database))
      throw new SluiceError(SqlState.invalidCatalogName, `database "${database}" does not exist`);
    const settings = new Settings({
      ...role.settings,
      ...startupSettings(startup.settings),
      session_authorization: user,
    });
    const link = await EngineLink.open(services.database);
    const cancellation = new Cancellation();
    const state = new SessionState(
      ++this.lastProcessId,
      role,
      services,
      client,
      link,
      settings,
      cancellation,
    );
    const session = new SqlSession(state, cancellation, startup);
    services.sessions.set(session.processId, session);
    return session;
  }

  cancel(processId: number, secretKey: number): void {
    const session = this.services.sessions.get(processId);
    if (session?.secretKey === secretKey) session.cancel();
  }

  private loginRole(user: string): Role | undefined {
    const role = this.services.store.latest.catalog.named('role', user);
    return role?.login ? role : undefined;
  }
}
