import { setTimeout } from 'node:timers/promises';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { RyftNode } from '../client/ryft-node.js';
import { isConnectionError } from '../client/transport.js';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 5000;

/** A failed attempt may have taken effect all the same, so `step` is told when it must look before it acts. */
export async function retrying<Result>(
  { transport: { signal } }: RyftNode,
  retries: number,
  step: (isRetry: boolean) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await step(attempt > 0);
    } catch (error) {
      // Ryft answers with status 500 when a file is merely busy.
      const mayPass = isConnectionError(error) || SluiceError.from(error).code === SqlState.fdwError;
      if (attempt >= retries || !mayPass) throw error;
    }
    await setTimeout(Math.min(FIRST_PAUSE * 2 ** attempt, LONGEST_PAUSE), undefined, { signal }).catch(() =>
      signal.throwIfAborted(),
    );
  }
}
