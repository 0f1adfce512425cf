import { SqlState } from '../../errors/sql-state.js';
import { overLimit, type Limits } from '../../types/limits.js';

const WINDOW_MS = 60_000;
const MOST_KEPT = 100_000;

/** Slows the guessing of passwords. It goes by role and address together, so that nobody can lock another out. */
export class FailedLogins {
  /** The oldest comes first. */
  private readonly windows = new Map<string, { readonly start: number; count: number }>();

  constructor(private readonly limits: Limits) {}

  /** Fails while there have been too many. */
  admit(user: string, address: string): void {
    if ((this.windowOf(user, address)?.count ?? 0) < this.limits.failedLogins) return;
    throw overLimit(
      `too many failed logins for user "${user}"; try again in a minute`,
      'failedLogins',
      this.limits,
      SqlState.invalidAuthorizationSpecification,
    );
  }

  add(user: string, address: string): void {
    const window = this.windowOf(user, address) ?? { start: performance.now(), count: 0 };
    window.count++;
    this.windows.set(keyOf(user, address), window);
  }

  private windowOf(user: string, address: string): ReturnType<typeof this.windows.get> {
    for (const [key, { start }] of this.windows) {
      if (performance.now() - start < WINDOW_MS && this.windows.size < MOST_KEPT) break;
      this.windows.delete(key);
    }
    return this.windows.get(keyOf(user, address));
  }
}

/** No role has a longer name. */
function keyOf(user: string, address: string): string {
  return JSON.stringify([address, user.slice(0, 64)]);
}
