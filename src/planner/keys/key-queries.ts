import { askAside, type PlanningContext } from '../planning-context.js';
import type { TableScan } from '../scan/table-scan.js';
import type { KeyRows } from './key-rows.js';

/**
 * Runs the queries that find one statement's keys. One that fails finds nothing: if the fault matters, the statement
 * meets it too, and reports it.
 */
export class KeyQueries {
  private readonly answers = new Map<string, Promise<unknown[][] | undefined>>();
  private lastInTransaction: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly scans: ReadonlyMap<number, TableScan>,
    private readonly context: PlanningContext,
  ) {}

  /** `sql` is a query over `rows`. */
  ask(sql: string, { origins, consulted }: KeyRows): Promise<unknown[][] | undefined> {
    const read = [...origins, ...consulted];
    const scans = read.filter((origin) => typeof origin === 'number');
    return this.once(sql, () =>
      scans.length === read.length ? askAside(sql, this.context) : this.askInTransaction(sql, scans),
    );
  }

  /** Waits until the statement's connection is free, and leaves it so. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.lastInTransaction;
  }

  /**
   * Only the statement's own connection sees its snapshot, its temporary tables and its uncommitted rows. A failure
   * there would abort the transaction, so fetched rows, which may hold a bad value, are first read elsewhere.
   */
  private async askInTransaction(sql: string, scans: readonly number[]): Promise<unknown[][] | undefined> {
    const { connection, workspace } = this.context;
    for (const scan of scans) {
      const trial = `SELECT max(hash(COLUMNS(*))) FROM (${this.scans.get(scan)?.sql()})`;
      if (!(await this.once(trial, () => askAside(trial, this.context)))) return undefined;
    }
    const answer = this.lastInTransaction.then(() =>
      this.isClosed ? undefined : connection.all(sql, workspace.signal),
    );
    this.lastInTransaction = answer.catch(() => undefined);
    return answer;
  }

  private once(sql: string, run: () => Promise<unknown[][] | undefined>): Promise<unknown[][] | undefined> {
    const answer =
      this.answers.get(sql) ??
      run().catch(() => {
        this.context.workspace.signal.throwIfAborted();
        return undefined;
      });
    this.answers.set(sql, answer);
    return answer;
  }
}
