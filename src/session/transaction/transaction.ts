import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { StatementWork } from '../execution/statement-work.js';
import type { Portals } from '../portals/portals.js';
import type { Services } from '../services.js';
import type { Settings, SettingsMark } from '../settings/settings.js';
import type { CatalogDraft, DraftMark } from './catalog-draft.js';
import type { EngineLink } from './engine-link.js';
import { EngineTransaction, type EngineMark } from './engine-transaction.js';
import { groupStages, sendStages } from './send-stages.js';
import { StagedRows, type StagedMark } from './staged-rows.js';

/** The parts of a session that outlast a transaction, and that it changes. */
export interface Transactional {
  readonly services: Services;
  readonly link: EngineLink;
  readonly settings: Settings;
  readonly draft: CatalogDraft;
  readonly portals: Portals;
  readonly signal: AbortSignal;
}

interface Savepoint {
  readonly name: string;
  readonly settings: SettingsMark;
  readonly draft: DraftMark;
  readonly engine: EngineMark;
  readonly staged: StagedMark;
  readonly portals: number;
}

/** One transaction. An implicit one lasts for a message of statements, or until Sync. */
export class Transaction {
  status: 'implicit' | 'open' | 'failed' = 'implicit';
  /** Once a statement has read, the isolation level is fixed. */
  hasQueried = false;
  readonly start = new Date();
  readonly engine: EngineTransaction;
  readonly staged: StagedRows;
  private readonly beginning: Savepoint;
  private readonly savepoints: Savepoint[] = [];

  constructor(private readonly session: Transactional) {
    this.engine = new EngineTransaction(session.services.store, session.link, session.settings);
    this.staged = new StagedRows(session.link);
    this.beginning = this.mark('');
    session.settings.beginTransaction();
  }

  /** With no savepoint to go back to, its writes are undone at once, so that they stand in nobody's way. */
  async fail(): Promise<void> {
    this.status = 'failed';
    const savepoint = this.savepoints.at(-1);
    if (savepoint) return this.session.settings.returnTo(savepoint.settings);
    await this.session.portals.releaseSince(this.beginning.portals);
    await this.engine.rollback();
    await this.restore(this.beginning);
  }

  async savepoint(name: string): Promise<void> {
    await this.engine.secure();
    this.savepoints.push(this.mark(name));
  }

  release(name: string): void {
    this.savepoints.length = this.savepoints.indexOf(this.find(name));
  }

  async rollbackTo(name: string): Promise<void> {
    const savepoint = this.find(name);
    await this.session.portals.closeSince(savepoint.portals);
    await this.engine.returnTo(savepoint.engine);
    await this.restore(savepoint);
    this.savepoints.length = this.savepoints.indexOf(savepoint) + 1;
    this.status = 'open';
  }

  /**
   * No source can take part in a two-phase commit, so the connectors are written first, as they are the likelier to fail.
   * If this fails, the caller rolls back.
   */
  async commit(): Promise<void> {
    const { services, link, draft, settings, signal } = this.session;
    const commit = { ...draft.asCommit(), ...this.engine.asCommit() };
    const sent: string[] = [];
    try {
      for (const group of groupStages(this.staged.filled())) {
        services.store.validate(commit);
        await StatementWork.during(services, signal, async (work) =>
          sendStages(group, await link.connection('UTC'), work),
        );
        sent.push(...group.map(({ source }) => `"${source.table.name}"`));
      }
      await this.engine.commit(commit);
    } catch (thrown) {
      if (sent.length === 0) throw thrown;
      const { code, message, details } = SluiceError.from(thrown);
      throw new SluiceError(
        code,
        `${message}; the rows for ${sent.join(', ')} had been written by then, and stay`,
        { ...details, hint: undefined },
      );
    }
    draft.committed();
    settings.endTransaction();
    await this.staged.clear();
  }

  async rollback(): Promise<void> {
    await this.session.portals.closeSince(this.beginning.portals);
    await this.engine.rollback();
    await this.restore(this.beginning);
  }

  private mark(name: string): Savepoint {
    const { settings, draft, portals } = this.session;
    return {
      name,
      settings: settings.mark(),
      draft: draft.mark(),
      engine: this.engine.mark(),
      staged: this.staged.mark(),
      portals: portals.mark(),
    };
  }

  private async restore({ settings, draft, staged }: Savepoint): Promise<void> {
    this.session.settings.returnTo(settings);
    this.session.draft.returnTo(draft);
    await this.staged.returnTo(staged);
  }

  private find(name: string): Savepoint {
    const savepoint = this.savepoints.findLast((candidate) => candidate.name === name);
    if (savepoint) return savepoint;
    throw new SluiceError(SqlState.invalidSavepointSpecification, `savepoint "${name}" does not exist`);
  }
}
