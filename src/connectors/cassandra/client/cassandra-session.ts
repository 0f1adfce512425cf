import type { QueryOptions, types } from 'cassandra-driver';
import { withRetries } from '../../../errors/with-retries.js';
import { SluiceError } from '../../../errors/sluice-error.js';
import type { ConnectorContext } from '../../api/context.js';
import type { CassandraOptions } from '../cassandra-options.js';
import { cassandraError, leavesDoubt } from './cassandra-error.js';
import type { Cluster } from './cluster.js';
import { clientRecipe, type Driver } from './open-client.js';

/** The driver's values, by the names of their columns. */
export type Row = Readonly<Record<string, unknown>>;

/** Values come serialized, since the driver would go by the types that a table had when the text was first prepared. */
export interface Statement {
  readonly text: string;
  readonly values?: readonly (Buffer | null)[];
}

const PAGE_GROWTH = 4;

const CONSISTENCIES = {
  one: 'one',
  two: 'two',
  three: 'three',
  quorum: 'quorum',
  all: 'all',
  local_one: 'localOne',
  local_quorum: 'localQuorum',
} as const;

/** One statement's use of a cluster. */
export class CassandraSession {
  static async open(options: CassandraOptions, context: ConnectorContext): Promise<CassandraSession> {
    const { default: driver } = await import('cassandra-driver');
    const recipe = clientRecipe(driver, options, context.localFiles);
    const connect = (): Promise<Cluster> =>
      context.pooled(recipe).catch((error: unknown) => {
        throw cassandraError(error);
      });
    return new CassandraSession(options, context.signal, driver, connect, await connect());
  }

  private constructor(
    readonly options: CassandraOptions,
    readonly signal: AbortSignal,
    private readonly driver: Driver,
    private readonly connect: () => Promise<Cluster>,
    private cluster: Cluster,
  ) {}

  /** A page may be short, or empty, and yet not the last. */
  async *pages(statement: Statement, firstPageSize = Infinity): AsyncGenerator<readonly Row[]> {
    let pageState: string | undefined;
    let size = Math.max(firstPageSize, 1);
    do {
      const page = await this.execute(statement, {
        pageState,
        fetchSize: Math.min(size, this.options.page_size),
      });
      yield page.rows;
      pageState = page.pageState;
      size *= PAGE_GROWTH;
    } while (pageState);
  }

  /** From the system's own tables, which each node has for itself. */
  async lookUp(text: string, ...names: readonly string[]): Promise<readonly Row[]> {
    const statement = { text, values: names.map((name) => Buffer.from(name)) };
    return (await this.execute(statement, { consistency: this.driver.types.consistencies.one, fetchSize: 0 }))
      .rows;
  }

  /** `onDoubt` hears of an attempt that may have taken effect, though it failed. */
  async write(statement: Statement, onDoubt?: () => void): Promise<void> {
    await this.execute(statement, {}, onDoubt);
  }

  /** Returns once the nodes agree on the new schema. */
  async define(text: string): Promise<void> {
    await this.attempt({ text }, { prepare: false, isIdempotent: false });
  }

  private execute(
    statement: Statement,
    options: QueryOptions,
    onDoubt?: () => void,
  ): Promise<types.ResultSet> {
    return withRetries(() => this.attempt(statement, options, onDoubt), this.signal).catch(
      (error: unknown) => {
        // All retries are spent, so the part that made the call is not to be fetched again.
        const { code, message, details } = SluiceError.from(error);
        throw new SluiceError(code, message, { ...details, transient: false });
      },
    );
  }

  private async attempt(
    { text, values = [] }: Statement,
    options: QueryOptions,
    onDoubt?: () => void,
  ): Promise<types.ResultSet> {
    this.signal.throwIfAborted();
    const consistency = this.driver.types.consistencies[CONSISTENCIES[this.options.consistency]];
    const settings = { prepare: true, isIdempotent: true, consistency, ...options };
    if (this.cluster.isBroken) this.cluster = await this.connect();
    return this.cluster
      .ask((client) => client.execute(text, [...values], settings), this.signal)
      .catch((error: unknown) => {
        if (leavesDoubt(error)) onDoubt?.();
        throw cassandraError(error);
      });
  }
}
