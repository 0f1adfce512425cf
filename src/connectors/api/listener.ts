import type { SluiceError } from '../../errors/sluice-error.js';

/** Gathers a table's rows as they come, for a source that keeps none itself. It mends a broken connection on its own. */
export interface Listener {
  /** Resolves once the first attempt to listen has succeeded or failed. */
  readonly ready: Promise<void>;
  status(): ListenerStatus;
  close(): Promise<void>;
}

/** What `sluice.windows` shows. */
export interface ListenerStatus {
  readonly state: 'listening' | 'connecting';
  /** When the listener was made. */
  readonly since: Date;
  /** In the window now. */
  readonly messages: number;
  readonly bytes: number;
  /** How many have fallen out of the window. */
  readonly dropped: number;
  /** How often the connection has broken. Nobody can count what was missed meanwhile. */
  readonly interruptions: number;
  readonly lastError?: SluiceError;
}
