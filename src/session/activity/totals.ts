import type { LoggedQuery } from './query-log.js';

/** Counts since the server started. */
export class Totals {
  refusedLogins = 0;
  statementSeconds = 0;
  rowsSent = 0;
  /** By the first two characters of the SQLSTATE, which are `00` for a success. */
  readonly statements = new Map<string, number>([['00', 0]]);
  /** By connector. */
  readonly sourceBytes = new Map<string, number>();

  add({ milliseconds, rowCount, sqlState = '00000', sources }: LoggedQuery): void {
    this.statementSeconds += milliseconds / 1000;
    this.rowsSent += rowCount;
    raise(this.statements, sqlState.slice(0, 2), 1);
    for (const { connector, bytes } of sources) raise(this.sourceBytes, connector, bytes);
  }
}

function raise(counts: Map<string, number>, key: string, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}
