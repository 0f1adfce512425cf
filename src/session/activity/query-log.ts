import type { SourceUse } from './source-use.js';

export interface LoggedQuery {
  readonly processId: number;
  readonly role: number;
  readonly user: string;
  readonly start: Date;
  readonly milliseconds: number;
  /** It holds no secret. */
  readonly query: string;
  readonly rowCount: number;
  /** Set if it failed. */
  readonly sqlState?: string;
  readonly sources: readonly SourceUse[];
}

const CAPACITY = 1000;

/** The latest statements of all sessions, in memory. */
export class QueryLog {
  private readonly queries: LoggedQuery[] = [];

  add(query: LoggedQuery): void {
    if (this.queries.push(query) > CAPACITY) this.queries.shift();
  }

  all(): readonly LoggedQuery[] {
    return this.queries;
  }
}
