import { unsupported, type SluiceError } from '../errors/sluice-error.js';
import type { Field, Session } from '../session/contract.js';
import { boundParameters } from './bound-parameters.js';
import type { Channel } from './channel.js';
import * as backend from './messages/backend.js';
import type { Frame } from './messages/frames.js';
import { decodeMessage, type Bind, type Formats, type FrontendMessage } from './messages/frontend.js';
import { protocolViolation } from './protocol-violation.js';
import type { WireClient } from './wire-client.js';

/** Query, FunctionCall and Sync are answered by ReadyForQuery, whether they succeed or not. */
const ENDS_CYCLE = new Set('QFS');
/** Sync and Terminate. */
const ENDS_SKIPPING = new Set('SX');

/** Hands the messages of a client that has logged in to its session, one at a time. */
export class CommandLoop {
  private readonly reported = new Map<string, string>();
  private readonly resultFormats = new Map<string, Formats>();
  private isSkippingToSync = false;
  /** Between transactions, with nothing asked. */
  private isIdle = false;
  private farewell: SluiceError | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly client: WireClient,
    private readonly session: Session,
    private readonly explain: (thrown: unknown) => SluiceError,
  ) {}

  /** Rejects when the connection ends. */
  async run(): Promise<never> {
    this.reportSettings();
    this.channel.send(backend.backendKeyData(this.session.processId, this.session.secretKey));
    this.ready();
    for (;;) {
      await this.channel.drained();
      const frame = await this.client.nextFrame();
      this.isIdle = false;
      if (!this.isSkippingToSync || ENDS_SKIPPING.has(frame.type)) await this.answer(frame);
    }
  }

  /** Ends the connection once the transaction that is under way has ended. */
  leaveWhenIdle(reason: SluiceError): void {
    this.farewell = reason;
    if (this.isIdle) this.channel.close(reason);
  }

  private async answer(frame: Frame): Promise<void> {
    const endsCycle = ENDS_CYCLE.has(frame.type);
    this.isSkippingToSync = false;
    try {
      await this.dispatch(decodeMessage(frame));
    } catch (thrown) {
      if (this.channel.isClosed) throw thrown;
      this.channel.send(backend.errorResponse('ERROR', this.explain(thrown)));
      await this.session.fail();
      this.isSkippingToSync = !endsCycle;
      if (this.isSkippingToSync) this.channel.flush();
    }
    if (endsCycle) this.ready();
  }

  private async dispatch(message: FrontendMessage): Promise<void> {
    switch (message.kind) {
      case 'Query':
        return this.session.query(message.sql);
      case 'Parse':
        await this.session.parse(message.statement, message.sql, message.parameterTypes);
        return this.channel.send(backend.parseComplete);
      case 'Bind':
        return this.bind(message);
      case 'Describe':
        return message.target === 'portal'
          ? this.describeRows(this.session.describePortal(message.name), this.formatsOf(message.name))
          : this.describeStatement(message.name);
      case 'Execute':
        this.client.expectRows(
          this.session.describePortal(message.portal) ?? [],
          this.formatsOf(message.portal),
        );
        return this.session.execute(message.portal, message.maxRows);
      case 'Close':
        if (message.target === 'portal') await this.closePortal(message.name);
        else this.session.closeStatement(message.name);
        return this.channel.send(backend.closeComplete);
      case 'Sync':
        return this.session.sync();
      case 'Flush':
        return this.channel.flush();
      case 'Terminate':
        return this.channel.close();
      case 'FunctionCall':
        throw unsupported('the fast-path function call', 'Call the function in a SELECT.');
      case 'CopyData':
      case 'CopyDone':
      case 'CopyFail':
        // These are left over from a COPY that failed while the client was still sending.
        return;
    }
  }

  private async bind(bind: Bind): Promise<void> {
    const { portal, statement, resultFormats } = bind;
    const { parameterTypes, fields } = this.session.describeStatement(statement);
    const parameters = boundParameters(bind, parameterTypes);
    if (fields && resultFormats.length > 1 && resultFormats.length !== fields.length) {
      throw protocolViolation(
        `bind message has ${resultFormats.length} result formats but query has ${fields.length} columns`,
      );
    }
    await this.session.bind(portal, statement, parameters);
    this.resultFormats.set(portal, resultFormats);
    this.channel.send(backend.bindComplete);
  }

  private describeStatement(name: string): void {
    const { parameterTypes, fields } = this.session.describeStatement(name);
    this.channel.send(backend.parameterDescription(parameterTypes));
    this.describeRows(fields, []);
  }

  private describeRows(fields: readonly Field[] | undefined, formats: Formats): void {
    this.channel.send(fields ? backend.rowDescription(fields, formats) : backend.noData);
  }

  private async closePortal(name: string): Promise<void> {
    this.resultFormats.delete(name);
    await this.session.closePortal(name);
  }

  /** A portal that was never bound is a SQL cursor. */
  private formatsOf(portal: string): Formats {
    return this.resultFormats.get(portal) ?? [];
  }

  private ready(): void {
    const status = this.session.transactionStatus;
    if (status === 'idle') this.resultFormats.clear();
    this.reportSettings();
    this.channel.send(backend.readyForQuery(status));
    this.channel.flush();
    this.isIdle = status === 'idle';
    if (this.farewell) this.leaveWhenIdle(this.farewell);
  }

  private reportSettings(): void {
    for (const [name, value] of this.session.reportedSettings()) {
      if (this.reported.get(name) === value) continue;
      this.reported.set(name, value);
      this.channel.send(backend.parameterStatus(name, value));
    }
  }
}
