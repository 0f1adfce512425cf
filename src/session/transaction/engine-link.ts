import { quoteText } from '../../duckdb-sql/quote.js';
import type { Connection } from '../../engine/connection.js';
import type { Database } from '../../engine/database.js';
import type { Rows } from '../rows.js';

/** A session's DuckDB connection. It serves one result at a time, and a client may have many open. */
export class EngineLink {
  private reader: Rows | undefined;
  private timeZone = 'UTC';

  private constructor(
    private readonly database: Database,
    private readonly duckdb: Connection,
  ) {}

  static async open(database: Database): Promise<EngineLink> {
    return new EngineLink(database, await database.connect());
  }

  /** A result that is still being streamed is first computed to its end, and set aside. */
  async connection(timeZone = this.timeZone): Promise<Connection> {
    const { reader } = this;
    this.reader = undefined;
    await reader?.detach(this.database.spool);
    if (timeZone !== this.timeZone) await this.duckdb.run(`SET TimeZone = ${quoteText(timeZone)}`);
    this.timeZone = timeZone;
    return this.duckdb;
  }

  /** `rows` stream from the connection until `returned`. */
  lend(rows: Rows): void {
    this.reader = rows;
  }

  returned(rows: Rows): void {
    if (this.reader === rows) this.reader = undefined;
  }

  close(): void {
    this.duckdb.close();
  }
}
