import type { Statement } from '../dialect/parse/parse-statements.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { RowBatch, TextRow } from '../types/row-batch.js';
import { recordQuery } from './activity/record-query.js';
import { shownText } from './activity/shown-text.js';
import type { Cancellation } from './cancellation.js';
import { NO_PARAMETERS, descriptionOf, type Command, type Outcome } from './commands/command.js';
import { commandFor } from './commands/route.js';
import { checkValues, runPrepared } from './commands/run-prepared.js';
import { commitTransaction } from './commands/temporary-objects.js';
import { parseWithinLimits } from './parse-within-limits.js';
import { Portal } from './portals/portal.js';
import type { SessionState } from './session-state.js';

/** Takes statements through the steps of the simple and the extended protocol. */
export class StatementRunner {
  /** The statement that is running, or that ran last, without its secrets. */
  latestText = '';
  private rowsSent = 0;

  constructor(
    private readonly session: SessionState,
    private readonly cancellation: Cancellation,
  ) {}

  async query(sql: string): Promise<void> {
    const { session } = this;
    session.prepared.close('');
    await session.portals.close('');
    const statements = parseWithinLimits(sql, session.limits);
    if (statements.length === 0) session.client.empty();
    session.isInMessageBlock = statements.length > 1;
    try {
      for (const statement of statements) {
        await this.logged(shownText(statement), () =>
          this.runWhole(statement, statement === statements.at(-1)),
        );
      }
      await this.sync();
    } finally {
      session.isInMessageBlock = false;
    }
  }

  async parse(name: string, sql: string, declaredTypes: readonly number[]): Promise<void> {
    const { prepared } = this.session;
    if (name === '') prepared.close(name);
    const [statement, another] = parseWithinLimits(sql, this.session.limits);
    if (another)
      throw new SluiceError(
        SqlState.syntaxError,
        'cannot insert multiple commands into a prepared statement',
      );
    const command = statement && this.admitted(commandFor(statement, this.session));
    const description = await descriptionOf(command, declaredTypes);
    // The next call starts with a new signal, so a cancel that went unheeded here would be lost.
    this.session.signal.throwIfAborted();
    prepared.add(name, { command, description, shownText: statement ? shownText(statement) : '' });
  }

  async bind(name: string, statement: string, values: TextRow): Promise<void> {
    const { session } = this;
    const prepared = session.prepared.get(statement);
    const { command = { run: () => ({ tag: '' }), endsFailure: true } } = prepared;
    this.admitted(command);
    checkValues(prepared.description.parameterTypes, values, session);
    await session.portals.add(name, new Portal(prepared, () => runPrepared(command, prepared, values)));
    session.signal.throwIfAborted();
  }

  async execute(name: string, maxRows: number): Promise<void> {
    const { client, portals } = this.session;
    const portal = portals.get(name, 'portal');
    const { command } = portal.prepared;
    if (!command) return client.empty();
    this.admitted(command);
    if (portal.hasStarted && !portal.fields) {
      throw new SluiceError(SqlState.objectNotInPrerequisiteState, `portal "${name}" cannot be run`);
    }
    await this.logged(portal.prepared.shownText, async () => {
      await this.makeWayFor(command);
      const outcome = await portal.outcome();
      await this.send(portal.forward(maxRows || Infinity));
      if (maxRows > 0 && this.rowsSent === maxRows) client.suspended();
      else client.complete(this.tagOf(outcome));
    });
  }

  async sync(): Promise<void> {
    if (this.session.current?.status === 'implicit') await commitTransaction(this.session);
  }

  private async runWhole(statement: Statement, isLast: boolean): Promise<void> {
    const { client } = this.session;
    const command = this.admitted(commandFor(statement, this.session));
    await this.makeWayFor(command);
    const outcome = await command.run(NO_PARAMETERS);
    try {
      if (outcome.fields) client.describe(outcome.fields, outcome.binary === true);
      if (outcome.rows) await this.send(outcome.rows.take());
    } finally {
      await outcome.rows?.close();
    }
    // The client must not hear of a success that the commit then takes back.
    if (this.session.init) this.session.init.isCommitting = isLast;
    if (isLast) await this.sync();
    client.complete(this.tagOf(outcome));
  }

  private admitted(command: Command): Command {
    if (this.session.transaction.status !== 'failed' || command.endsFailure) return command;
    throw new SluiceError(
      SqlState.inFailedSqlTransaction,
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }

  private async makeWayFor({ onlyReads, endsFailure }: Command): Promise<void> {
    if (!onlyReads && !endsFailure) await this.session.portals.startQueries();
  }

  private async send(batches: AsyncIterable<RowBatch>): Promise<void> {
    for await (const batch of batches) {
      this.session.signal.throwIfAborted();
      await this.session.client.rows(batch, this.session.signal);
      this.rowsSent += batch.rowCount;
    }
  }

  private tagOf({ tag }: Outcome): string {
    return typeof tag === 'string' ? tag : tag(this.rowsSent);
  }

  private async logged(query: string, run: () => Promise<void>): Promise<void> {
    const { session } = this;
    const started = performance.now();
    let failure: SluiceError | undefined;
    session.statementStart = new Date();
    session.scans = [];
    this.latestText = query;
    this.rowsSent = 0;
    try {
      session.signal.throwIfAborted();
      await this.cancellation.withTimeout(
        session.timeLimit('statement_timeout', session.limits.statementTime),
        run,
      );
    } catch (error) {
      failure = SluiceError.from(error);
      throw error;
    } finally {
      recordQuery(session, { query, rowCount: this.rowsSent, elapsed: performance.now() - started, failure });
      session.scans = undefined;
    }
  }
}
