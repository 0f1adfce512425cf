import type { Client } from 'basic-ftp';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FtpSecurity } from './connect-client.js';
import { ftpError, isFinal } from './ftp-error.js';
import type { FtpOptions } from './ftp-options.js';
import { FtpSession } from './ftp-session.js';

/** The connections of one statement to one server. FTP does one thing at a time on each. */
export class FtpPool {
  private readonly clients = new Set<Client>();
  private readonly idle: FtpSession[] = [];
  private readonly waiting: (() => void)[] = [];
  private room: number;
  private busy = 0;
  private working = 0;
  private isClosed = false;

  constructor(
    private readonly options: FtpOptions,
    signal: AbortSignal,
    private readonly security?: () => Promise<FtpSecurity>,
  ) {
    this.room = options.connections;
    this.isClosed = signal.aborted;
    signal.addEventListener('abort', () => this.close(), { once: true });
  }

  /** `action` completes "could not ...", should the work fail. */
  async use<Result>(action: string, work: (session: FtpSession) => Promise<Result>): Promise<Result> {
    const session = await this.take();
    this.working++;
    try {
      return await work(session);
    } catch (error) {
      if (!isFinal(error)) this.discard(session.client);
      throw ftpError(action, error);
    } finally {
      this.working--;
      this.idle.push(session);
      this.release();
    }
  }

  close(): void {
    this.isClosed = true;
    for (const client of this.clients) this.discard(client);
  }

  private async take(): Promise<FtpSession> {
    for (;;) {
      while (this.busy >= this.room) await new Promise<void>((resolve) => this.waiting.push(resolve));
      this.busy++;
      try {
        for (let session; (session = this.idle.pop());) if (!session.client.closed) return session;
        return await this.connect();
      } catch (error) {
        // Many servers limit a user's connections. Those that are open can do the work.
        const canDoWithout = !this.isClosed && this.working + this.idle.length > 0 && this.room > 1;
        if (canDoWithout) this.room--;
        this.release();
        if (!canDoWithout) throw error;
      }
    }
  }

  private async connect(): Promise<FtpSession> {
    const { Client } = await import('basic-ftp');
    const security = await this.security?.();
    if (this.isClosed) throw new SluiceError(SqlState.queryCanceled, 'the statement has ended');
    const client = new Client(this.options.timeout);
    this.clients.add(client);
    return FtpSession.open(client, this.options, security).catch((error: unknown) => {
      this.discard(client);
      throw error;
    });
  }

  private release(): void {
    this.busy--;
    this.waiting.shift()?.();
  }

  private discard(client: Client): void {
    client.close();
    this.clients.delete(client);
  }
}
