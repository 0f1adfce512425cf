import { statSync } from 'node:fs';
import type { FormatContext } from '../opened-file.js';
import type { Job, JobName } from './jobs.js';
import { runInThread } from './run-in-thread.js';

const WATCH_MS = 25;

/** Runs a job that writes the scratch file `target`. The file counts against the spool as it grows. */
export async function fillInThread<Name extends JobName>(
  name: Name,
  input: Parameters<Job<Name>>[0],
  context: FormatContext,
): Promise<Awaited<ReturnType<Job<Name>>>> {
  const { target } = input;
  const measure = (): void => context.claim(target, statSync(target, { throwIfNoEntry: false })?.size ?? 0);
  const full = new AbortController();
  const watch = setInterval(() => {
    try {
      measure();
    } catch (error) {
      full.abort(error);
    }
  }, WATCH_MS);
  try {
    const result = await runInThread(name, input, AbortSignal.any([context.signal, full.signal]));
    measure();
    return result;
  } finally {
    clearInterval(watch);
  }
}
