import type { Plan } from '../query/plan.js';
import type { Readings } from '../readings.js';

export const FORMATS = ['raw', 'utf8', 'null', 'json', 'xml', 'csv'] as const;

/** How hits are shown. It has no effect on what matches. */
export interface Presentation {
  readonly format: (typeof FORMATS)[number];
  /** The keys to keep; all if empty. */
  readonly fields: readonly string[];
  readonly csv: { readonly columns: readonly string[]; readonly separator: string; readonly array: boolean };
  readonly host: string;
}

export interface InputFile {
  /** As the client knows it. */
  readonly name: string;
  readonly path: string;
}

/** One search, as sent to a worker thread. */
export interface Job {
  readonly plan: Plan;
  readonly files: readonly InputFile[];
  readonly readings: Readings;
  readonly presentation: Presentation;
  /** How many records to show. */
  readonly limit: number;
  /** Whether to go on past the limit for the sake of the count. */
  readonly countsAll: boolean;
}

export interface Totals {
  readonly matches: number;
  readonly totalBytes: number;
}

/** A worker sends `records` at least once for each block it reads, and ends with one of the other two. */
export type Report =
  | { readonly kind: 'records'; readonly records: readonly string[] }
  | { readonly kind: 'done'; readonly totals: Totals }
  | { readonly kind: 'failed'; readonly message: string };

/** A failure in the words in which Ryft's server passes on those of its engine. */
export function engineFailure(cause: string): string {
  return `ryftprim failed with exit status 1\nERROR:  ${cause}`;
}

export const EMPTY_INPUT = 'Input data set cannot be empty';
