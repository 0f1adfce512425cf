import type { Scan, ScanRequest } from './table-connector.js';

/** Where a stream begins that has no position yet. */
export type StreamStart =
  { readonly kind: 'beginning' | 'now' } | { readonly kind: 'time'; readonly time: Date };

export interface ChangesRequest {
  /** Unique to the stream and the same throughout its life. It has only letters, digits and hyphens. */
  readonly streamId: string;
  /** That of the last batch that was committed. Absent for the first. */
  readonly position?: string;
  readonly start: StreamStart;
  /** The names of parts that the stream leaves out. */
  readonly skip: readonly string[];
}

/** One batch of what is new at a source. The source keeps it to a size that suits one transaction. */
export interface Changes {
  /** Where the next batch begins. Sluice stores it along with the batch's result, so it must not grow without bound. */
  readonly position: string;
  /** Nothing is new. `position` may have moved all the same. */
  readonly isEmpty: boolean;
  /** How many more messages, files or versions wait behind this batch. */
  readonly lag: number;
  /** Set where some of those are not ready yet: after how many milliseconds they may be. */
  readonly readyIn?: number;
  /** Something at the source that the stream passes over, and its owner should know of. */
  readonly warning?: string;
  /** As the table's own `scan`, over this batch alone. Each call covers the same rows. */
  scan(request: ScanRequest): Promise<Scan>;
  /** Called once the batch's result is safely stored, and before the context ends. After a crash it may never be called. */
  acknowledge?(): Promise<void>;
}
