import type { Session } from '../database.js';

const IDLE_MS = 60_000;

/** The connections of one login. Whoever holds one never waits for another, so waiting cannot deadlock. */
export class SessionPool {
  private readonly idle = new Map<Session, NodeJS.Timeout>();
  private readonly waiting = new Set<() => void>();
  private taken = 0;
  private isClosed = false;

  constructor(private readonly size: number) {}

  /** Claims the right to one connection, if that needs no waiting. */
  tryClaim(): boolean {
    if (this.taken >= this.size) return false;
    this.taken++;
    return true;
  }

  async claim(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.tryClaim()) return;
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.waiting.delete(admit);
        reject(signal.reason as Error);
      };
      const admit = (): void => {
        signal.removeEventListener('abort', leave);
        resolve();
      };
      this.waiting.add(admit);
      signal.addEventListener('abort', leave, { once: true });
    });
  }

  /** For the holder of a claim: the connection that was used last, so that the others can expire. */
  takeIdle(): Session | undefined {
    const session = [...this.idle.keys()].at(-1);
    if (session) this.forget(session);
    return session;
  }

  /** Ends a claim. A session that comes with it must be outside any transaction. */
  giveBack(session?: Session): void {
    if (session?.isOpen && !this.isClosed) {
      this.idle.set(session, setTimeout(() => void this.retire(session), IDLE_MS).unref());
    } else void session?.close();
    const [next] = this.waiting;
    if (next && this.waiting.delete(next)) next();
    else this.taken--;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.idle.keys()].map((session) => this.retire(session)));
  }

  private retire(session: Session): Promise<void> {
    this.forget(session);
    return session.close();
  }

  private forget(session: Session): void {
    clearTimeout(this.idle.get(session));
    this.idle.delete(session);
  }
}
