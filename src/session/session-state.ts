import { Access, denied } from '../catalog/access.js';
import type { Catalog } from '../catalog/catalog.js';
import { Names, type Identity } from '../catalog/names.js';
import { CatalogNamespace } from '../catalog/namespace.js';
import type { Role } from '../catalog/objects.js';
import type { Source } from '../catalog/sources/source-of.js';
import { resolveTimeZone } from '../dialect/time-zone.js';
import type { PartCache } from '../engine/parts/workspace.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TableScan } from '../planner/scan/table-scan.js';
import type { Limits } from '../types/limits.js';
import { systemRows } from './activity/system-views.js';
import type { Cancellation } from './cancellation.js';
import type { Client } from './contract.js';
import type { InitRun } from './init-run.js';
import { Portals } from './portals/portals.js';
import { PreparedStatements } from './portals/prepared-statements.js';
import type { Services } from './services.js';
import { millisecondsOf, namesInList } from './settings/setting-values.js';
import type { Settings } from './settings/settings.js';
import { CatalogDraft } from './transaction/catalog-draft.js';
import type { EngineLink } from './transaction/engine-link.js';
import { Transaction, type Transactional } from './transaction/transaction.js';

/** All that a session holds, as its commands see it. */
export class SessionState implements Transactional {
  readonly draft = new CatalogDraft();
  readonly portals: Portals;
  readonly prepared: PreparedStatements;
  /** What stands in for a connector's table, by oid: in a stream's session, the batch for its source. */
  readonly narrowedSources = new Map<number, Source>();
  statementStart = new Date();
  /** Those of the client's statement that is running. */
  scans: TableScan[] | undefined;
  /** A message of several statements is a block of its own. */
  isInMessageBlock = false;
  /** It may change only temporary objects. */
  isCatalogFrozen = false;
  /** Set where it runs an init file. */
  init: InitRun | undefined;
  /** Absent between transactions. */
  current: Transaction | undefined;

  constructor(
    readonly processId: number,
    /** As it was when it logged in. */
    readonly login: Role,
    readonly services: Services,
    readonly client: Client,
    readonly link: EngineLink,
    readonly settings: Settings,
    private readonly cancellation: Cancellation,
  ) {
    this.portals = new Portals(this.limits);
    this.prepared = new PreparedStatements(this.limits);
  }

  get limits(): Limits {
    return this.services.database.limits;
  }

  /** Begins an implicit one if none is under way. */
  get transaction(): Transaction {
    return (this.current ??= new Transaction(this));
  }

  get isInBlock(): boolean {
    return this.isInMessageBlock || this.transaction.status !== 'implicit';
  }

  /** Unless it is switched off. */
  get cache(): PartCache | undefined {
    return this.settings.isOn('sluice.cache') ? this.services.cache : undefined;
  }

  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  /** As the engine names it. */
  get timeZone(): string {
    return resolveTimeZone(this.settings.get('timezone')).engine;
  }

  /** While DuckDB holds a snapshot, the catalog is the one that goes with it. */
  get committedCatalog(): Catalog {
    return (this.current?.engine.snapshot ?? this.services.store.latest).catalog;
  }

  get names(): Names {
    const catalog = this.draft.over(this.committedCatalog);
    return new Names(catalog, this.identityIn(catalog));
  }

  namespace(): CatalogNamespace {
    const { names } = this;
    return new CatalogNamespace(
      names,
      (view) => systemRows(view, this.services, names),
      this.services.connectors,
    );
  }

  setting(name: string): string | undefined {
    if (name.toLowerCase() !== 'is_superuser') return this.settings.find(name);
    const role = this.committedCatalog.named('role', this.settings.get('session_authorization'));
    return role?.superuser ? 'on' : 'off';
  }

  /** A setting's milliseconds, where 0 is no limit, but never more than the server allows. */
  timeLimit(setting: string, most: number): number {
    return Math.min(millisecondsOf(this.settings.get(setting)) || Infinity, most);
  }

  /** Comes before a statement looks at the catalog or at data. */
  async beginQuery(): Promise<void> {
    const { engine } = this.transaction;
    this.transaction.hasQueried = true;
    await (engine.isRepeatable ? engine.pin() : engine.refresh());
  }

  assertWritable(action: string): void {
    if (!this.settings.isOn('transaction_read_only')) return;
    throw new SluiceError(
      SqlState.readOnlySqlTransaction,
      `cannot execute ${action} in a read-only transaction`,
    );
  }

  notice(severity: 'NOTICE' | 'WARNING', notice: SluiceError): void {
    const least = this.settings.get('client_min_messages');
    if (least !== 'error' && (least !== 'warning' || severity === 'WARNING'))
      this.client.notice(severity, notice);
  }

  /** `finish` is the transaction's last work. If anything fails, it is rolled back. */
  async commit(finish: () => Promise<void>): Promise<void> {
    if (!this.current) return;
    const changesCatalog = this.draft.asCommit().changes.size > 0;
    try {
      await this.portals.keepHeld(this.services.database.spool);
      await finish();
      await this.current.commit();
      this.current = undefined;
    } finally {
      await this.rollback();
    }
    if (changesCatalog) await this.services.streams.followCatalog();
  }

  async rollback(): Promise<void> {
    await this.current?.rollback();
    this.current = undefined;
    this.services.tableListeners.settle(this.processId, this.draft.temporaryObjects());
  }

  /** Worked out anew for each statement, so that a role loses at once what is taken from it. */
  private identityIn(catalog: Catalog): Identity {
    const become = (from: number, name: string, may: (access: Access, role: number) => boolean): number => {
      const role = catalog.named('role', name);
      if (role && may(new Access(catalog, from), role.oid)) return role.oid;
      throw denied(
        `permission denied to act as role "${name}"`,
        'Use RESET ROLE or RESET SESSION AUTHORIZATION.',
      );
    };
    const authorization = this.settings.get('session_authorization');
    const role = this.settings.get('role');
    const { oid, name } = this.login;
    const sessionRole =
      authorization === name ? oid : become(oid, authorization, (access) => access.role.superuser);
    return {
      sessionRole,
      role:
        role === 'none' ? sessionRole : become(sessionRole, role, (access, wanted) => access.actsAs(wanted)),
      searchPath: namesInList(this.settings.get('search_path')),
    };
  }
}
