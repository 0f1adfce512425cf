import { setTimeout } from 'node:timers/promises';
import { SluiceError } from './sluice-error.js';

const PAUSES_MS = [100, 300, 900];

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
      await setTimeout(pause, undefined, { signal }).catch(() => undefined);
    }
  }
}
