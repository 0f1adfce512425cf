import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { termsOf } from '../query/query.js';
import type { Plan } from '../query/plan.js';
import { engineFailure, type Job, type Report } from './job.js';

/** Threads can run only built code. This path leads to it from dist/ and, under the tests, from src/. */
const WORKER_FILE = new URL('../../../dist/ryft-server/search/search-worker.js', import.meta.url);
const MOST_IDLE_THREADS = 2;

interface Thread {
  readonly worker: Worker;
  readonly unread: Int32Array;
}

/** Runs each search in a thread of its own, so that none holds up the event loop and any can be stopped. */
export class SearchPool {
  private readonly idle: Thread[] = [];

  /** @param regexTimeoutMs How long a search with a regular expression may spend on one block. */
  constructor(private readonly regexTimeoutMs: number) {}

  /** Ends with a `done` or `failed` report. The search pauses while its reports are not taken. */
  async *run(job: Job, signal: AbortSignal): AsyncIterable<Report> {
    signal.throwIfAborted();
    const thread = this.idle.pop() ?? startThread();
    const { worker, unread } = thread;
    const patience = hasRegex(job.plan) ? this.regexTimeoutMs : undefined;
    let isAtRest = false;
    const messages = on(worker, 'message', { signal }) as AsyncIterableIterator<[Report], undefined>;
    try {
      worker.postMessage(job);
      // A thread reports before it first matches, so the time that it takes to start does not count.
      for (let limit: number | undefined; !isAtRest; limit = patience) {
        const report = (await within(limit, messages.next()))?.value?.[0];
        if (report === undefined) {
          yield { kind: 'failed', message: engineFailure(`the regular expression took over ${limit} ms`) };
          return;
        }
        Atomics.sub(unread, 0, 1);
        Atomics.notify(unread, 0);
        isAtRest = report.kind !== 'records';
        yield report;
      }
    } finally {
      await messages.return?.();
      if (isAtRest && !signal.aborted && this.idle.length < MOST_IDLE_THREADS) this.idle.push(thread);
      else await worker.terminate();
    }
  }

  /** Call it once the searches have ended. */
  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map(({ worker }) => worker.terminate()));
  }
}

function startThread(): Thread {
  const unread = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  return { worker: new Worker(WORKER_FILE, { workerData: unread, execArgv: [] }), unread };
}

function hasRegex(plan: Plan): boolean {
  if (plan.kind === 'steps') return plan.steps.some(hasRegex);
  return termsOf(plan.query).some(
    (term) => term.expression.kind === 'PCRE2' || term.options.filter !== undefined,
  );
}

async function within<Result>(
  limitMs: number | undefined,
  work: Promise<Result>,
): Promise<Result | undefined> {
  if (limitMs === undefined) return work;
  let timer: NodeJS.Timeout | undefined;
  // After a stall of this thread, timers fire before waiting messages are read; the immediate lets those win.
  const expiry = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => setImmediate(resolve, undefined), limitMs);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}
