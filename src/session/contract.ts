import type { SluiceError } from '../errors/sluice-error.js';
import type { Limits } from '../types/limits.js';
import type { RowBatch, TextRow } from '../types/row-batch.js';

/*
 * What a front end needs in order to run statements. All values cross this line in PostgreSQL's text form, with ISO
 * dates, `postgres` intervals and hex `bytea`. Every failure is a `SluiceError`.
 */

export interface SessionHost {
  readonly limits: Limits;
  /** Hears of a client that got no session. */
  refused(address: string, reason: SluiceError): void;
  /** The SCRAM-SHA-256 verifier of a role that may log in, in PostgreSQL's format. */
  verifierOf(user: string): string | undefined;
  /** Opens a session for a user who has proved who they are. */
  open(startup: Startup, client: Client): Promise<Session>;
  /** Does nothing unless the key is that session's. */
  cancel(processId: number, secretKey: number): void;
}

export interface Startup {
  readonly user: string;
  readonly database: string;
  /** The other startup parameters, `options` among them. */
  readonly settings: Readonly<Record<string, string>>;
  readonly address?: string;
  readonly port?: number;
}

/** Calls are made one at a time. One that rejects has already failed the transaction. */
export interface Session {
  readonly processId: number;
  readonly secretKey: number;
  readonly transactionStatus: 'idle' | 'open' | 'failed';
  /** The current values of the settings that a client must be told about. */
  reportedSettings(): ReadonlyMap<string, string>;

  /** Runs any number of statements, and commits unless they leave a transaction block open. */
  query(sql: string): Promise<void>;

  /** A parameter type of 0, or none, is inferred. The empty name is the unnamed statement or portal. */
  parse(statement: string, sql: string, parameterTypes: readonly number[]): Promise<void>;
  describeStatement(statement: string): StatementDescription;
  bind(portal: string, statement: string, parameters: TextRow): Promise<void>;
  describePortal(portal: string): readonly Field[] | undefined;
  /** Sends at most `maxRows` rows, or all if it is 0. Never calls `Client.describe`. */
  execute(portal: string, maxRows: number): Promise<void>;
  closeStatement(statement: string): void;
  closePortal(portal: string): Promise<void>;
  /** Commits the work since the last sync, unless a transaction block is open. */
  sync(): Promise<void>;

  /** Fails the transaction for an error of the front end's own, such as a bad message. Harmless to repeat. */
  fail(): Promise<void>;
  /** May be called at any time, also during another call, which it cancels. Rolls back. */
  close(): Promise<void>;
}

export interface StatementDescription {
  readonly parameterTypes: readonly number[];
  /** Absent for a statement that returns no rows. */
  readonly fields?: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly typeOid: number;
  readonly typeModifier: number;
  /** These two are 0 unless the field is plainly a table's column. */
  readonly tableOid: number;
  readonly columnNumber: number;
}

/** Where a session's output goes. A method that rejects fails the statement. */
export interface Client {
  /** Announces the rows of a statement of `Session.query`. `binary` is set for a binary cursor. */
  describe(fields: readonly Field[], binary: boolean): void;
  /** Resolves when the client can take more. The signal ends the wait for one that has stopped reading. */
  rows(batch: RowBatch, signal?: AbortSignal): Promise<void>;
  /** Ends a statement with its command tag. */
  complete(tag: string): void;
  /** Ends a statement that held no command. */
  empty(): void;
  /** Ends an `execute` that reached its row limit. */
  suspended(): void;
  notice(severity: 'NOTICE' | 'WARNING', notice: SluiceError): void;

  copyOut(copy: Copy, batches: AsyncIterable<RowBatch>, signal?: AbortSignal): Promise<void>;
  /** Each row has a value for each field. The iteration rejects with the signal's reason when that fires. */
  copyIn(copy: Copy, signal: AbortSignal): AsyncIterable<readonly TextRow[]>;

  /** Tells the client why it is being dropped, and drops it. The front end then closes the session. */
  terminate(reason: SluiceError): void;
}

/** The options of a COPY, validated and with their defaults filled in. */
export interface Copy {
  readonly fields: readonly Field[];
  readonly format: 'text' | 'csv' | 'binary';
  readonly delimiter: string;
  readonly nullText: string;
  readonly header: boolean | 'match';
  readonly quote: string;
  readonly escape: string;
  /** Each of these holds positions in `fields`. */
  readonly forceQuote: ReadonlySet<number>;
  readonly forceNotNull: ReadonlySet<number>;
  readonly forceNull: ReadonlySet<number>;
}
