import { setTimeout } from 'node:timers/promises';
import { SluiceError } from './sluice-error.js';

const PAUSES_MS = [100, 300, 900];
/** A source that asks for a longer pause gets no further request. */
const LONGEST_PAUSE_MS = 10_000;

/** Tries `work` again after a transient error, with growing pauses. The last error stands. */
export async function withRetries<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      signal.throwIfAborted();
      const pause = PAUSES_MS[attempt];
      if (pause === undefined || !(error instanceof SluiceError && error.details.transient)) throw error;
      const { retryAfterMs = 0 } = error.details;
      if (retryAfterMs > LONGEST_PAUSE_MS) throw error;
      // Requests that were refused together should not come back together.
      await setTimeout(Math.max(pause, retryAfterMs) + (Math.random() * pause) / 4, undefined, {
        signal,
      }).catch(() => undefined);
    }
  }
}
