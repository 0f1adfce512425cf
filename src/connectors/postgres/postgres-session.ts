import { pipeline } from 'node:stream/promises';
import type { FieldDef, QueryArrayResult } from 'pg';
import copyStreams from 'pg-copy-streams';
import type { TextRow } from '../../types/row-batch.js';
import { copyLine } from '../../formats/copy-line.js';
import type { Destination, Session, Transaction } from '../sql/database.js';
import type { RemoteTable } from '../sql/remote-table.js';
import type { Login } from '../sql/sessions/login.js';
import { bound, joined, rendered, sql, type Sql } from '../sql/sql.js';
import type { Target } from '../sql/target.js';
import { insertBatches } from '../sql/write/insert-batches.js';
import { connectClient, type Client } from './connect-client.js';
import { inspectTarget } from './inspect-target.js';
import { postgresDialect as dialect } from './postgres-dialect.js';
import { isSurvivable, postgresError } from './postgres-error.js';

/** Set for each transaction, so that they also hold behind a proxy that pools by transaction. */
const SETTINGS = Object.entries({
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  extra_float_digits: '3',
  bytea_output: 'hex',
  array_nulls: 'on',
}).map(([name, value]) => `SET LOCAL ${name} = '${value}'`);

const BEGIN = {
  read: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
  write: 'BEGIN ISOLATION LEVEL READ COMMITTED',
};

export class PostgresSession implements Session {
  isOpen = true;
  private isBusy = false;
  private closing?: Promise<void>;

  static async open(login: Login, patience: AbortSignal): Promise<PostgresSession> {
    return new PostgresSession(await connectClient(login, patience), login);
  }

  private constructor(
    private readonly client: Client,
    private readonly login: Login,
  ) {
    for (const event of ['error', 'end'] as const) client.on(event, () => (this.isOpen = false));
  }

  get traffic(): number {
    return this.client.socket.bytesRead + this.client.socket.bytesWritten;
  }

  async begin({ access, snapshot }: Transaction): Promise<void> {
    const joining =
      snapshot === undefined ? [] : [`SET TRANSACTION SNAPSHOT ${this.client.escapeLiteral(snapshot)}`];
    await this.running(() => this.client.query([BEGIN[access], ...joining, ...SETTINGS].join('; ')));
  }

  async shareSnapshot(): Promise<string> {
    return String((await this.query('SELECT pg_catalog.pg_export_snapshot()'))[0]?.[0]);
  }

  inspect(target: Target): Promise<RemoteTable | undefined> {
    return inspectTarget(target, (statement) => this.run(statement));
  }

  /** IF NOT EXISTS does not see a table whose transaction is still open, so those who create one take turns. */
  async create(definition: string): Promise<void> {
    await this.query(dialect.lockTable('any new table'));
    await this.query(`CREATE TABLE IF NOT EXISTS ${definition}`);
  }

  async query(statement: Sql): Promise<readonly TextRow[]> {
    return (await this.run(statement)).rows;
  }

  /** COPY takes no parameters. The values are bound to settings of the transaction, which the query then reads. */
  async *read(query: Sql): AsyncGenerator<Uint8Array> {
    const setting = (number: number): string => `'sluice.value_${number}'`;
    const { text, values } = rendered(query, (number) => `pg_catalog.current_setting(${setting(number)})`);
    const calls = values.map(
      (value, index) => sql`(pg_catalog.set_config(${setting(index + 1)}, ${bound(value)}, true))`,
    );
    if (calls.length > 0) await this.query(sql`SELECT count(v) FROM (VALUES ${joined(calls)}) AS s (v)`);
    this.isBusy = true;
    try {
      yield* this.client.query(copyStreams.to(`COPY (${text}) TO STDOUT`, { highWaterMark: 1 << 20 }));
    } catch (error) {
      throw this.failure(error);
    }
    this.isBusy = false;
  }

  async write(destination: Destination, rows: AsyncIterable<readonly TextRow[]>): Promise<void> {
    const into = `${destination.table} (${destination.columns.map(({ name }) => dialect.quoteName(name)).join(', ')})`;
    if (!destination.takesBulk) {
      for await (const insert of insertBatches(into, rows, bound)) await this.query(insert);
      return;
    }
    async function* lines(): AsyncGenerator<Buffer> {
      for await (const batch of rows) yield Buffer.from(batch.map(copyLine).join(''));
    }
    await this.running(() => pipeline(lines, this.client.query(copyStreams.from(`COPY ${into} FROM STDIN`))));
  }

  close(): Promise<void> {
    return (this.closing ??= this.disconnect());
  }

  private async disconnect(): Promise<void> {
    this.isOpen = false;
    const cancelling = this.isBusy ? this.client.cancelQuery() : undefined;
    if (!cancelling) void this.client.end().catch(() => undefined);
    this.client.socket.destroy();
    await cancelling;
  }

  /** The extended protocol takes one statement only, whatever a table's `query` holds. */
  private run(statement: Sql): Promise<{ rows: readonly TextRow[]; fields: readonly FieldDef[] }> {
    const { text, values } = rendered(statement, (number) => dialect.placeholder(number));
    const config = { text, values, rowMode: 'array', queryMode: 'extended' } as const;
    return this.running<QueryArrayResult<(string | null)[]>>(() => this.client.query(config));
  }

  private async running<Result>(work: () => Promise<Result>): Promise<Result> {
    this.isBusy = true;
    try {
      return await work();
    } catch (error) {
      throw this.failure(error);
    } finally {
      this.isBusy = false;
    }
  }

  private failure(thrown: unknown): Error {
    if (!isSurvivable(thrown)) void this.close();
    return postgresError(this.login, thrown);
  }
}
