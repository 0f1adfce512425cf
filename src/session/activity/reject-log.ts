import type { Reject } from '../../engine/parts/rejects.js';

interface LoggedReject extends Reject {
  readonly processId: number;
  /** The role whose right it was to read the table: through a view, the view's owner. */
  readonly role: number;
  readonly statementStart: Date;
  readonly table: string;
}

const CAPACITY = 10_000;

/** The latest rows that statements of all sessions have skipped, in memory. */
export class RejectLog {
  private rejects: readonly LoggedReject[] = [];

  add(rejects: readonly LoggedReject[]): void {
    this.rejects = [...this.rejects, ...rejects].slice(-CAPACITY);
  }

  all(): readonly LoggedReject[] {
    return this.rejects;
  }
}
