import type { Stream } from '../catalog/objects.js';
import type { SessionState } from './session-state.js';

/** What sessions know of the part that runs streams. */
export interface StreamControl {
  /** Starts and stops streams as the committed catalog says. Once it resolves, no older version of one is running. */
  followCatalog(): Promise<void>;
  /** Within the session's transaction, sets a new stream's position to the present end of its source. */
  anchor(stream: Stream, session: SessionState): Promise<void>;
  /** Within the session's transaction, forgets the batch that waits for the sink. Gives its number of rows. */
  discardPending(stream: Stream, session: SessionState): Promise<number>;
  statusOf(stream: Stream): StreamStatus;
}

export interface StreamStatus {
  /** A stream is stopped where no server runs it. */
  readonly state: 'running' | 'retrying' | 'paused' | 'stopped';
  /** Unknown until the source has answered. */
  readonly lag?: number;
  readonly rows: number;
  readonly pendingRows: number;
  readonly batches: number;
  readonly lastBatchTime?: Date;
  readonly checkpointBytes: number;
  readonly lastError?: StreamEvent;
  readonly lastWarning?: StreamEvent;
}

export interface StreamEvent {
  readonly message: string;
  /** In milliseconds since 1970. */
  readonly time: number;
}
