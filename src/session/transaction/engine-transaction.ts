import type { CatalogStore, Commit, Snapshot } from '../../catalog/catalog-store.js';
import type { Connection } from '../../engine/connection.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { Settings } from '../settings/settings.js';
import type { EngineLink } from './engine-link.js';

export interface EngineMark {
  readonly localWrites: number;
  /** The DuckDB transaction held work that cannot be done again. */
  readonly heldWrites: boolean;
}

/**
 * DuckDB's share of a transaction. DuckDB has snapshots and nothing else, so under READ COMMITTED each statement gets
 * its own, until one changes a local table. From then on that snapshot has to stay.
 */
export class EngineTransaction {
  /** Set while a DuckDB transaction is open. */
  snapshot: Snapshot | undefined;
  /** The local tables that were read, written, and copied into new storage. */
  readonly read = new Set<number>();
  readonly written = new Set<number>();
  readonly copied = new Set<number>();
  private localWrites = 0;
  private hasStagedRows = false;
  /** When the snapshot that a repeatable read is held to was taken. */
  private firstTick: number | undefined;

  constructor(
    private readonly store: CatalogStore,
    private readonly link: EngineLink,
    private readonly settings: Settings,
  ) {}

  get isRepeatable(): boolean {
    return !this.settings.get('transaction_isolation').startsWith('read ');
  }

  /** Rolling DuckDB back would lose work. */
  get holdsWrites(): boolean {
    return this.localWrites > 0 || this.hasStagedRows;
  }

  /** Lets go of a snapshot that only the last statement needed. */
  async refresh(): Promise<void> {
    if (this.localWrites === 0 && !this.isRepeatable) await this.release();
  }

  async pin(): Promise<Snapshot> {
    this.snapshot ??= await this.store.begin(await this.link.connection());
    if (this.isRepeatable) this.firstTick ??= this.snapshot.tick;
    return this.snapshot;
  }

  /** Comes before each change of a local table. */
  async beginWrite(table?: number): Promise<void> {
    await this.pin();
    this.localWrites++;
    if (table !== undefined) this.written.add(table);
  }

  /** Comes before each change of a table that holds rows for a connector. */
  beginStaging(): void {
    this.hasStagedRows ||= this.snapshot !== undefined;
  }

  /** Comes before a savepoint. Puts staged rows beyond the reach of a later failure, where no read could tell. */
  async secure(): Promise<void> {
    await this.refresh();
    if (!this.snapshot || !this.hasStagedRows || this.localWrites > 0) return;
    if (await this.store.renew(await this.link.connection(), this.snapshot)) this.hasStagedRows = false;
  }

  mark(): EngineMark {
    return { localWrites: this.localWrites, heldWrites: this.holdsWrites };
  }

  /** DuckDB can undo a whole transaction or nothing, so this works only where one of the two is exactly right. */
  async returnTo(mark: EngineMark): Promise<void> {
    if (this.snapshot && this.localWrites === mark.localWrites && (await this.isAlive())) return;
    if (mark.heldWrites) {
      throw unsupported(
        'ROLLBACK TO a savepoint that follows a change of a local table, after a failure or a further change,',
        'Roll back the whole transaction.',
      );
    }
    await this.rollback();
    if (this.firstTick === undefined) return;
    await this.pin();
    this.store.assertUnchanged(this.read, this.firstTick);
  }

  /** What the store needs to know of the tables' rows. */
  asCommit(): Pick<Commit, 'snapshot' | 'written' | 'unchanged'> {
    const checksReads = this.localWrites > 0 && this.settings.get('transaction_isolation') === 'serializable';
    const unchanged = new Set([...this.copied, ...(checksReads ? this.read : [])]);
    return { snapshot: this.snapshot ?? this.store.latest, written: this.written, unchanged };
  }

  async commit(commit: Commit): Promise<void> {
    if (this.localWrites === 0 && commit.changes.size === 0) return this.release();
    await this.pin();
    await this.store.commit(await this.link.connection(), commit);
    this.forget();
  }

  async rollback(): Promise<void> {
    // A cursor that is set aside here may fail. It keeps its failure for whoever reads it.
    if (this.snapshot) await this.abandon(await this.link.connection().catch(() => this.link.connection()));
  }

  /** Rolls back, for one who holds the connection. */
  async abandon(connection: Connection): Promise<void> {
    // A COMMIT that failed has ended DuckDB's transaction already.
    if (this.snapshot) await connection.run('ROLLBACK').catch(() => undefined);
    this.forget();
  }

  private async release(): Promise<void> {
    if (!this.snapshot) return;
    await (await this.link.connection()).run('COMMIT');
    this.forget();
  }

  private forget(): void {
    this.snapshot = undefined;
    this.localWrites = 0;
    this.hasStagedRows = false;
    this.written.clear();
    this.copied.clear();
  }

  /** Most failures abort DuckDB's transaction, and only a statement shows whether one has. */
  private async isAlive(): Promise<boolean> {
    const connection = await this.link.connection();
    return connection.run('SELECT 1').then(
      () => true,
      () => false,
    );
  }
}
