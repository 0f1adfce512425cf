import { randomInt } from 'node:crypto';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { TextRow } from '../types/row-batch.js';
import type { Activity } from './activity/activity.js';
import { progressOf } from './activity/source-use.js';
import type { Cancellation } from './cancellation.js';
import type { Field, Session, Startup, StatementDescription } from './contract.js';
import type { LiveSession } from './services.js';
import type { SessionState } from './session-state.js';
import { SETTINGS } from './settings/definitions.js';
import { StatementRunner } from './statement-runner.js';

const REPORTED = [...SETTINGS.values()].filter(({ reported }) => reported).map(({ name }) => name);
const IDLE_STATES = {
  idle: 'idle',
  open: 'idle in transaction',
  failed: 'idle in transaction (aborted)',
} as const;

/** A session's life: its calls one at a time, what a failure does to the transaction, and its end. */
export class SqlSession implements Session, LiveSession {
  readonly secretKey = randomInt(2 ** 31);
  private readonly start = new Date();
  private readonly runner: StatementRunner;
  private running: Promise<void> | undefined;
  private closing: Promise<void> | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly state: SessionState,
    private readonly cancellation: Cancellation,
    private readonly startup: Startup,
  ) {
    this.runner = new StatementRunner(state, cancellation);
  }

  get processId(): number {
    return this.state.processId;
  }

  get transactionStatus(): Session['transactionStatus'] {
    const status = this.state.current?.status ?? 'implicit';
    return status === 'implicit' ? 'idle' : status;
  }

  reportedSettings(): ReadonlyMap<string, string> {
    return new Map(REPORTED.map((name) => [name, this.state.setting(name) ?? '']));
  }

  query(sql: string): Promise<void> {
    return this.call(() => this.runner.query(sql));
  }

  parse(statement: string, sql: string, parameterTypes: readonly number[]): Promise<void> {
    return this.call(() => this.runner.parse(statement, sql, parameterTypes));
  }

  describeStatement(statement: string): StatementDescription {
    return this.state.prepared.get(statement).description;
  }

  bind(portal: string, statement: string, parameters: TextRow): Promise<void> {
    return this.call(() => this.runner.bind(portal, statement, parameters));
  }

  describePortal(portal: string): readonly Field[] | undefined {
    return this.state.portals.get(portal, 'portal').fields;
  }

  execute(portal: string, maxRows: number): Promise<void> {
    return this.call(() => this.runner.execute(portal, maxRows));
  }

  closeStatement(statement: string): void {
    this.state.prepared.close(statement);
  }

  closePortal(portal: string): Promise<void> {
    return this.call(() => this.state.portals.close(portal));
  }

  sync(): Promise<void> {
    return this.call(() => this.runner.sync());
  }

  fail(): Promise<void> {
    return this.closing ?? this.call(() => this.failTransaction());
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  activity(): Activity {
    const { processId, login, settings, current, statementStart } = this.state;
    return {
      processId,
      role: login.oid,
      user: login.name,
      application: settings.get('application_name'),
      address: this.startup.address,
      port: this.startup.port,
      state: this.running ? 'active' : IDLE_STATES[this.transactionStatus],
      sessionStart: this.start,
      transactionStart: current?.start,
      statementStart: this.runner.latestText ? statementStart : undefined,
      query: this.runner.latestText,
      progress: progressOf(this.state.scans ?? []),
    };
  }

  cancel(): void {
    if (this.running) this.cancellation.cancel('user request');
  }

  terminate(): void {
    this.state.client.terminate(
      new SluiceError(SqlState.adminShutdown, 'terminating connection due to administrator command'),
    );
  }

  private async call(work: () => Promise<void>): Promise<void> {
    if (this.closing) throw new SluiceError(SqlState.connectionFailure, 'the session is closed');
    clearTimeout(this.idleTimer);
    this.cancellation.renew();
    try {
      await (this.running = work().catch(async (error: unknown) => {
        await this.failTransaction();
        throw SluiceError.from(error);
      }));
    } finally {
      this.running = undefined;
      this.watchIdleTransaction();
    }
  }

  private async failTransaction(): Promise<void> {
    const { current } = this.state;
    if (current?.status === 'implicit') await this.state.rollback();
    else if (current?.status === 'open') await current.fail();
  }

  private watchIdleTransaction(): void {
    if (this.transactionStatus === 'idle' || this.closing) return;
    const { state } = this;
    const terminate = (): void =>
      state.client.terminate(
        new SluiceError(
          SqlState.idleInTransactionSessionTimeout,
          'terminating connection due to idle-in-transaction timeout',
        ),
      );
    this.idleTimer = setTimeout(
      terminate,
      state.timeLimit('idle_in_transaction_session_timeout', state.limits.idleTransactionTime),
    );
  }

  private async shutDown(): Promise<void> {
    const { services, portals, link } = this.state;
    clearTimeout(this.idleTimer);
    this.cancellation.cancel('the end of the connection');
    await this.running?.catch(() => undefined);
    try {
      await portals.closeSince(0);
      await this.state.rollback();
    } finally {
      link.close();
      services.tableListeners.settle(this.processId, []);
      services.sessions.delete(this.processId);
      services.log('debug', 'session closed', { pid: this.processId });
    }
  }
}
