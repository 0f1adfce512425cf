import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { PlacedError } from '../file-error.js';
import type { Job, JobName, JobReply, JobRequest } from './jobs.js';

/** Threads can run only built code. This path leads to it from dist/ and, under the tests, from src/. */
const WORKER_FILE = new URL('../../../dist/formats/thread/job-worker.js', import.meta.url);
const IDLE_MS = 30_000;

/** A thread takes longer to start than a small file takes to read, so each waits a while for another job. */
const idle = new Map<Worker, NodeJS.Timeout>();

/** Runs a job in a thread of its own, which is ended if `signal` aborts. */
export async function runInThread<Name extends JobName>(
  name: Name,
  input: Parameters<Job<Name>>[0],
  signal: AbortSignal,
): Promise<Awaited<ReturnType<Job<Name>>>> {
  signal.throwIfAborted();
  const worker = takeWorker();
  const gone = new AbortController();
  const onExit = (): void =>
    gone.abort(new SluiceError(SqlState.ioError, 'the thread that worked on it has ended'));
  worker.once('exit', onExit);
  try {
    worker.postMessage({ name, input } satisfies JobRequest);
    const [{ result, failure }] = (await once(worker, 'message', {
      signal: AbortSignal.any([signal, gone.signal]),
    })) as [JobReply];
    if (failure) {
      const { code, message, hint, isPlaced } = failure;
      throw new (isPlaced ? PlacedError : SluiceError)(code, message, { hint });
    }
    worker.unref();
    idle.set(worker, setTimeout(() => void end(worker), IDLE_MS).unref());
    return result as Awaited<ReturnType<Job<Name>>>;
  } catch (thrown) {
    // Ending the thread also closes the files that a failed job has left open.
    await end(worker);
    signal.throwIfAborted();
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY')
      throw SluiceError.from(thrown, SqlState.ioError);
    throw new SluiceError(SqlState.outOfMemory, 'it needs more memory than there is');
  } finally {
    worker.off('exit', onExit);
  }
}

function takeWorker(): Worker {
  const [waiting] = idle;
  if (!waiting) {
    const worker = new Worker(WORKER_FILE, { env: {}, execArgv: [] });
    return worker.on('error', () => void end(worker)).on('exit', () => idle.delete(worker));
  }
  const [worker, timer] = waiting;
  clearTimeout(timer);
  idle.delete(worker);
  worker.ref();
  return worker;
}

async function end(worker: Worker): Promise<void> {
  idle.delete(worker);
  await worker.terminate();
}
