import type { FieldPacket, PrepareStatementInfo } from 'mysql2';
import type { TextRow } from '../../types/row-batch.js';
import type { Destination, Field, Session, Transaction } from '../sql/database.js';
import type { RemoteTable } from '../sql/remote-table.js';
import type { Login } from '../sql/sessions/login.js';
import { bound, rendered, type Sql } from '../sql/sql.js';
import { subqueryOf, type Target } from '../sql/target.js';
import { insertBatches } from '../sql/write/insert-batches.js';
import { copyStream } from './copy-stream.js';
import { inspectTable, queryTable } from './inspect-target.js';
import { mysqlDialect as dialect } from './mysql-dialect.js';
import { isSurvivable, mysqlError } from './mysql-error.js';
import type { MysqlOptions } from './mysql-options.js';
import { killConnection, openConnection, type Line } from './open-connection.js';
import { SORTED_BYTES } from './text-comparisons.js';
import { valueWriter, type DriverValue } from './value-texts.js';

/** They say only how a table's `query` is spelled. */
const KEPT_MODES = ['ANSI_QUOTES', 'PIPES_AS_CONCAT'].map(
  (mode) => `IF(FIND_IN_SET('${mode}', @@sql_mode), '${mode}', NULL)`,
);

/** A server's own defaults could cut an answer short, or change a value without an error. */
const SETTINGS = [
  `SET NAMES utf8mb4, time_zone = '+00:00', autocommit = 0, completion_type = 0, sql_auto_is_null = 0,
    sql_safe_updates = 0, sql_select_limit = 18446744073709551615, max_sort_length = ${SORTED_BYTES},
    sql_mode = CONCAT_WS(',', 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO', ${KEPT_MODES.join(', ')})`,
  'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
];

export class MysqlSession implements Session<MysqlOptions> {
  isOpen = true;
  private isSetUp = false;
  private isBusy = false;
  private closing?: Promise<void>;

  static async open(login: Login, patience: AbortSignal): Promise<MysqlSession> {
    return new MysqlSession(await openConnection(login, patience), login);
  }

  private constructor(
    private readonly line: Line,
    private readonly login: Login,
  ) {
    for (const event of ['error', 'end']) line.connection.on(event, () => (this.isOpen = false));
  }

  get traffic(): number {
    return this.line.socket.bytesRead + this.line.socket.bytesWritten;
  }

  async begin({ access }: Transaction): Promise<void> {
    for (const setting of this.isSetUp ? [] : SETTINGS) await this.query(setting);
    this.isSetUp = true;
    await this.query(`START TRANSACTION${access === 'read' ? ' READ ONLY' : ''}`);
  }

  async inspect(target: Target, options: MysqlOptions): Promise<RemoteTable | undefined> {
    if ('table' in target) return inspectTable(target, options, this);
    const source = subqueryOf(target.query);

    // It is only prepared, as the server may run a subquery even under LIMIT 0.
    const statement = await this.running<PrepareStatementInfo>((done) =>
      this.line.connection.prepare(`SELECT * FROM ${source} AS t`, done),
    );
    statement.close();
    return queryTable(
      source,
      (statement as PrepareStatementInfo & { columns: FieldPacket[] }).columns,
      options,
    );
  }

  /** The server commits this at once. Without autocommit, the next statement then begins a transaction. */
  async create(definition: string): Promise<void> {
    await this.query(`CREATE TABLE IF NOT EXISTS ${definition}`);
  }

  async query(statement: Sql): Promise<readonly TextRow[]> {
    const { connection } = this.line;
    const { text, values } = rendered(statement, () => '?');
    const result = await this.running<unknown>((done) =>
      values.length > 0 ? connection.execute(text, values, done) : connection.query(text, done),
    );
    const rows = Array.isArray(result) ? (result as (DriverValue | null)[][]) : [];
    return rows.map((row) => row.map((value) => value?.toString() ?? null));
  }

  /** Always prepared, as only the binary protocol sends all digits of a FLOAT. */
  async *read(query: Sql, fields: readonly Field[]): AsyncGenerator<Uint8Array> {
    const { connection } = this.line;
    const { text, values } = rendered(query, () => '?');
    this.isBusy = true;
    try {
      yield* copyStream(connection, connection.execute(text, values), fields);
    } catch (error) {
      throw this.failure(error);
    }
    this.isBusy = false;
  }

  /** LOAD DATA LOCAL would be no gain: it turns errors into warnings, and most servers refuse it. */
  async write({ table, columns }: Destination, rows: AsyncIterable<readonly TextRow[]>): Promise<void> {
    const into = `${table} (${columns.map(({ name }) => dialect.quoteName(name)).join(', ')})`;
    const writers = columns.map(valueWriter);
    const valueOf = (text: string | null, index: number): Sql => {
      const value = bound(text === null ? null : (writers[index]?.(text) ?? text));
      return columns[index]?.stored?.(value) ?? value;
    };
    for await (const insert of insertBatches(into, rows, valueOf)) await this.query(insert);
  }

  close(): Promise<void> {
    return (this.closing ??= this.disconnect());
  }

  private async disconnect(): Promise<void> {
    const { connection, socket } = this.line;
    const wasOpen = this.isOpen;
    this.isOpen = false;
    if (wasOpen && !this.isBusy) connection.end(() => undefined);
    socket.destroy();
    if (wasOpen && this.isBusy) await killConnection(this.login, connection.threadId);
  }

  private async running<Result>(
    call: (done: (error: Error | null, result: Result) => void) => void,
  ): Promise<Result> {
    this.isBusy = true;
    try {
      return await new Promise((resolve, reject) =>
        call((error, result) => (error ? reject(error) : resolve(result))),
      );
    } catch (error) {
      throw this.failure(error);
    } finally {
      this.isBusy = false;
    }
  }

  private failure(thrown: unknown): Error {
    if (!isSurvivable(thrown)) void this.close();
    return mysqlError(this.login, thrown);
  }
}
