import type { Field } from '../../session/contract.js';
import type { TextRow } from '../../types/row-batch.js';

/*
 * What passes between the server's thread and a worker that runs PGlite.
 */

export interface WorkerData {
  /** Where the prepared database may be kept, the best place first. */
  readonly cacheFolders: readonly string[];
  /** Set to 1 once an answer has been posted. */
  readonly answered: Int32Array;
}

/** The mirror's own SQL, which is committed. */
export interface Maintenance {
  readonly kind: 'maintain';
  readonly sql: string;
  readonly values: TextRow;
}

/** A client's statement, which leaves nothing behind. */
export interface Visit {
  readonly kind: 'visit';
  /** Puts the client's role and settings in force for one transaction. */
  readonly prelude: string;
  readonly sql: string;
  readonly parameterTypes: readonly number[];
  /** Without them the statement is only described. */
  readonly values?: TextRow;
}

export type Request = Maintenance | Visit;

export interface Result {
  readonly kind: 'result';
  readonly parameterTypes: readonly number[];
  readonly fields: readonly Field[];
  readonly rows: readonly TextRow[];
}

export interface Failure {
  readonly kind: 'failure';
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly position?: number;
  /** The worker cannot be used again. */
  readonly isFatal?: boolean;
}

/** The worker waits for the answer, as JSON, or for `null`, which fails the statement. */
export interface Question {
  readonly kind: 'question';
  readonly topic: string;
  readonly arguments: Readonly<Record<string, unknown>>;
}

export type Report = Result | Failure | Question;
