import { isDatabaseName } from '../catalog/names.js';
import type { Role } from '../catalog/objects.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { overLimit, type Limits } from '../types/limits.js';
import { Cancellation } from './cancellation.js';
import type { Client, Session, SessionHost, Startup } from './contract.js';
import type { InitRun } from './init-run.js';
import type { Services } from './services.js';
import { SessionState } from './session-state.js';
import { Settings } from './settings/settings.js';
import { startupSettings } from './settings/startup-settings.js';
import { SqlSession } from './sql-session.js';
import { EngineLink } from './transaction/engine-link.js';

const KEPT_FOR_ADMINISTRATORS = 3;

/** A person is waiting there. Other clients would only pile up the notices. */
const FOR_PSQL = { 'sluice.progress_interval': '5s' };

/** Opens sessions. */
export class Host implements SessionHost {
  private lastProcessId = 0;

  constructor(
    private readonly services: Services,
    private readonly freezesCatalog: boolean,
  ) {}

  get limits(): Limits {
    return this.services.database.limits;
  }

  refused(address: string, { code, message }: SluiceError): void {
    this.services.totals.refusedLogins++;
    this.services.log('warn', 'login refused', { address, sqlstate: code, message });
  }

  verifierOf(user: string): string | undefined {
    return this.loginRole(user)?.verifier;
  }

  open(startup: Startup, client: Client): Promise<Session> {
    return this.start(startup, client, { isCatalogFrozen: this.freezesCatalog, init: undefined });
  }

  /** For the server's own statements, to which the catalog is never frozen. */
  openOwn(startup: Startup, client: Client, init?: InitRun): Promise<Session> {
    return this.start(startup, client, { isCatalogFrozen: false, init });
  }

  cancel(processId: number, secretKey: number): void {
    const session = this.services.sessions.get(processId);
    if (session?.secretKey === secretKey) session.cancel();
  }

  private async start(
    startup: Startup,
    client: Client,
    purpose: Pick<SessionState, 'isCatalogFrozen' | 'init'>,
  ): Promise<Session> {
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
    const given = startupSettings(startup.settings);
    const settings = new Settings({
      ...(given.application_name === 'psql' && FOR_PSQL),
      ...role.settings,
      ...given,
      session_authorization: user,
    });
    const link = await EngineLink.open(services.database);
    if (startup.address !== undefined && !this.hasRoomFor(role)) {
      link.close();
      throw overLimit(
        'sorry, too many clients already',
        'connections',
        this.limits,
        SqlState.tooManyConnections,
      );
    }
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
    const session = new SqlSession(Object.assign(state, purpose), cancellation, startup);
    services.sessions.set(session.processId, session);
    services.log('debug', 'session opened', { pid: session.processId, role: user, address: startup.address });
    return session;
  }

  private hasRoomFor({ superuser }: Role): boolean {
    const clients = [...this.services.sessions.values()].filter(
      (session) => session.activity().address !== undefined,
    );
    return clients.length < this.limits.connections + (superuser ? KEPT_FOR_ADMINISTRATORS : 0);
  }

  private loginRole(user: string): Role | undefined {
    const role = this.services.store.latest.catalog.named('role', user);
    return role?.login ? role : undefined;
  }
}
