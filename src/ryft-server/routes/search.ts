import { ApiError, messageOf } from '../api-error.js';
import type { Exchange } from '../http/exchange.js';
import { JSON_TYPE } from '../http/reply.js';
import { printPlan } from '../query/print-plan.js';
import { EMPTY_INPUT, engineFailure, type InputFile, type Report, type Totals } from '../search/job.js';
import { isGlob } from '../storage/glob.js';
import { statOf } from '../storage/home.js';
import { ONE_DOCUMENT, TAGGED_LINES } from './framing.js';
import {
  failedToStart,
  readSearchRequest,
  type SearchDefaults,
  type SearchRequest,
} from './search-request.js';

export function search(exchange: Exchange): Promise<void> {
  return answerSearch(exchange, { limit: -1, format: 'raw', stats: false });
}

export function count(exchange: Exchange): Promise<void> {
  return answerSearch(exchange, { limit: 0, format: 'null', stats: true });
}

async function answerSearch(exchange: Exchange, defaults: SearchDefaults): Promise<void> {
  const request = await readSearchRequest(exchange, defaults);
  const chunks = framed(reportsOf(exchange, request), request);
  try {
    // The status is still open until there is something to send.
    const { value: first = '' } = await chunks.next();
    await exchange.reply.send(200, JSON_TYPE, startingWith(first, chunks));
  } finally {
    await chunks.return(undefined);
  }
}

async function* startingWith(first: string, rest: AsyncIterable<string>): AsyncIterable<string> {
  yield first;
  yield* rest;
}

async function* framed(
  reports: AsyncIterable<Report>,
  request: SearchRequest,
): AsyncGenerator<string, undefined> {
  const framing = request.wantsTags ? TAGGED_LINES : ONE_DOCUMENT;
  const started = performance.now();
  let isEmpty = true;
  let closing = '';
  for await (const report of reports) {
    if (report.kind === 'done') {
      const stats = request.wantsStats
        ? statsOf(report.totals, performance.now() - started, request)
        : undefined;
      closing = framing.closing([], stats);
    } else if (report.kind === 'failed') {
      if (isEmpty && !request.wantsTags) throw new ApiError(500, report.message, 'failed to do search');
      // Where the other framing would answer 500, the real server tells the error a second time.
      closing = framing.closing(isEmpty ? [report.message, report.message] : [report.message], undefined);
    } else if (report.records.length > 0) {
      yield (isEmpty ? framing.opening : '') + framing.records(report.records, isEmpty);
      isEmpty = false;
    }
  }
  // Sent after the locks are released, so that a client may write as soon as it has read the end.
  yield (isEmpty ? framing.opening : '') + closing;
}

async function* reportsOf(exchange: Exchange, request: SearchRequest): AsyncIterable<Report> {
  const { node, home, reply } = exchange;
  const { readings } = node;
  const releases: (() => void)[] = [];
  try {
    const inputs: InputFile[][] = [];
    for (const name of request.files) {
      const place = await home.resolve(name).catch((error: unknown) => {
        throw failedToStart(messageOf(error));
      });
      const release = await node.locks.acquire(
        place,
        'read',
        isGlob(name) ? 'ignore' : request.shareMode,
        reply.signal,
      );
      if (release === undefined && request.shareMode === 'skip') continue;
      if (release === undefined) throw failedToStart(`${name} file is busy`);
      releases.push(release);
      inputs.push(await filesNamed(name, exchange));
    }
    const missing = inputs.filter((files) => files.length === 0).length;
    if (missing > 0 && (missing === inputs.length || !readings.skipsMissingFiles)) {
      yield { kind: 'failed', message: engineFailure(EMPTY_INPUT) };
      return;
    }
    const { plan, presentation, limit, wantsStats: countsAll } = request;
    yield* node.pool.run(
      { plan, files: inputs.flat(), readings, presentation, limit, countsAll },
      reply.signal,
    );
  } finally {
    for (const release of releases) release();
  }
}

async function filesNamed(name: string, { home }: Exchange): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const path of await home.expand(name)) {
    if ((await statOf(path))?.isFile()) files.push({ name: home.nameOf(path), path });
  }
  return files;
}

function statsOf({ matches, totalBytes }: Totals, elapsedMs: number, request: SearchRequest): object {
  const { host } = request.presentation;
  const duration = Math.ceil(elapsedMs);
  const dataRate = totalBytes / 2 ** 20 / (duration / 1000);
  const timings = request.wantsTimings
    ? { [host]: { 'rest-search': { total: `${duration}ms` } } }
    : undefined;
  const extra = { backend: 'software', query: printPlan(request.plan), performance: timings };
  return {
    matches,
    totalBytes,
    duration,
    dataRate,
    fabricDuration: duration,
    fabricDataRate: dataRate,
    host,
    extra,
  };
}
