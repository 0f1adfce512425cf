import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../api-error.js';
import { engineFailure, type Job, type Report, type Totals } from './job.js';
import { presenter } from './presenter.js';
import { searchOf } from './search-of.js';
import { BLOCK_BYTES } from './source.js';
import { sourcesOf } from './sources-of.js';

const MOST_UNREAD_REPORTS = 4;

/** Counts the reports that the main thread has not yet passed on. */
const unread = workerData as Int32Array;
let pending: string[] = [];
let pendingLength = 0;

parentPort?.on('message', (job: Job) => {
  let last: Report;
  try {
    last = { kind: 'done', totals: run(job) };
  } catch (error) {
    last = { kind: 'failed', message: engineFailure(messageOf(error)) };
  }
  flush();
  send(last);
});

function run(job: Job): Totals {
  // The first report starts the clock, and a FILTER runs its regular expression before anything is read.
  flush();
  const search = searchOf(job.plan, job.readings);
  const present = presenter(job.presentation);
  let matches = 0;
  let totalBytes = 0;
  for (const source of sourcesOf(job.files, job.readings, flush)) {
    totalBytes += source.size;
    for (const hit of search(source)) {
      if (matches++ < job.limit) add(present(hit, source));
      if (matches >= job.limit && !job.countsAll) return { matches, totalBytes };
    }
  }
  return { matches, totalBytes };
}

function add(record: string): void {
  pending.push(record);
  pendingLength += record.length;
  if (pendingLength > BLOCK_BYTES) flush();
}

function flush(): void {
  send({ kind: 'records', records: pending });
  pending = [];
  pendingLength = 0;
}

/** Sleeps while the client is behind, which is what bounds memory. */
function send(report: Report): void {
  while (Atomics.load(unread, 0) >= MOST_UNREAD_REPORTS) Atomics.wait(unread, 0, MOST_UNREAD_REPORTS);
  Atomics.add(unread, 0, 1);
  parentPort?.postMessage(report);
}
