import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type * as Driver from '@nats-io/transport-node';
import type { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectionOptions } from '../nats-options.js';
import { natsError, silence } from './nats-error.js';

/** How long the server may take to show that it is there, after a statement has given up on it. */
const GRACE_MS = 2000;

/** How an exchange with the server ends. */
export interface Outcome<Result> {
  readonly resolve: (result: Result) => void;
  readonly reject: (thrown: unknown) => void;
}

interface Waiter {
  readonly reject: (thrown: unknown) => void;
  readonly publishesTo: (subject: string) => boolean;
}

/** One connection, which never reconnects. What waits on it fails when it breaks. */
export class Link {
  /** Resolves with the reason once the connection is gone. */
  readonly ended: Promise<SluiceError>;
  private readonly waiters = new Set<Waiter>();
  private hasFailed = false;
  private probing?: Promise<void>;

  constructor(
    readonly connection: Driver.NatsConnection,
    readonly driver: typeof Driver,
    readonly server: string,
    readonly options: ConnectionOptions,
  ) {
    this.ended = connection.closed().then((error) => natsError(server, error));
    void this.ended.then((error) => this.waiters.forEach(({ reject }) => reject(error)));
    void this.passOnRefusals();
  }

  /** The driver would take three timeouts to notice a stalled connection, and each retry would wait on it again. */
  get isBroken(): boolean {
    return this.hasFailed || this.connection.isClosed();
  }

  get maxPayload(): number {
    return this.connection.info?.max_payload ?? Infinity;
  }

  isAtLeast(major: number, minor: number): boolean {
    const [ownMajor = 0, ownMinor = 0] = this.connection.info?.version.split('.').map(Number) ?? [];
    return ownMajor > major || (ownMajor === major && ownMinor >= minor);
  }

  newInbox(): string {
    return this.driver.createInbox(this.options.inbox_prefix);
  }

  /** Waits for a call to the driver. */
  call<Result>(signal: AbortSignal | undefined, call: () => Promise<Result>): Promise<Result> {
    return this.exchange(signal, ({ resolve, reject }) => void call().then(resolve, reject));
  }

  /**
   * Waits for what `start` sets off. It fails with the connection or the signal, if nothing comes from the server in
   * time, and if the server forbids a subject that it `publishesTo`.
   */
  async exchange<Result>(
    signal: AbortSignal | undefined,
    start: (outcome: Outcome<Result>) => void,
    publishesTo: Waiter['publishesTo'] = () => false,
  ): Promise<Result> {
    signal?.throwIfAborted();
    let stop = (): void => undefined;
    try {
      return await new Promise<Result>((resolve, reject) => {
        const waiter = { reject, publishesTo };
        const abort = (): void => reject(signal?.reason as Error);
        const timer = setTimeout(() => reject(silence(this.server)), this.options.timeout);
        this.waiters.add(waiter);
        signal?.addEventListener('abort', abort);
        stop = () => {
          clearTimeout(timer);
          this.waiters.delete(waiter);
          signal?.removeEventListener('abort', abort);
        };
        start({ resolve, reject });
      });
    } catch (thrown) {
      const error = natsError(this.server, thrown);
      if (signal?.aborted) this.probing ??= this.closeIfStalled().finally(() => (this.probing = undefined));
      else if (error.code === SqlState.connectionFailure) this.hasFailed = true;
      throw error;
    } finally {
      stop();
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** A cancel may be what a user did about a stall, and the next statement should not run into the same. */
  private async closeIfStalled(): Promise<void> {
    const received = this.connection.stats().inBytes;
    const isAnswered = await Promise.race([
      this.connection.flush().then(
        () => true,
        () => true,
      ),
      // After a busy spell, timers fire before the sockets are read.
      sleep(GRACE_MS, undefined, { ref: false }).then(() => setImmediate(false)),
    ]);
    if (isAnswered || this.connection.stats().inBytes > received) return;
    this.hasFailed = true;
    if (this.waiters.size === 0) await this.close().catch(() => undefined);
  }

  /** The server refuses a publication on the side, and the driver tells only those who made a request. */
  private async passOnRefusals(): Promise<void> {
    for await (const status of this.connection.status()) {
      const error = status.type === 'error' ? status.error : undefined;
      if (!(error instanceof this.driver.PermissionViolationError) || error.operation !== 'publish') continue;
      for (const { reject, publishesTo } of this.waiters) if (publishesTo(error.subject)) reject(error);
    }
  }
}
