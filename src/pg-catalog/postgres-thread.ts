import { Worker } from 'node:worker_threads';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { jsonForPostgres } from './json-for-postgres.js';
import type { Question, Report, Request, Result, WorkerData } from './worker/messages.js';

/** Threads can run only built code. This path leads to it from dist/ and, under the tests, from src/. */
const WORKER_FILE = new URL('../../dist/pg-catalog/worker/main.js', import.meta.url);

type Answerer = (question: Question) => unknown;

interface Pending {
  readonly resolve: (result: Result) => void;
  readonly reject: (error: SluiceError) => void;
  readonly answer?: Answerer;
  /** Why a question was refused, which is the true cause of the statement's failure. */
  refusal?: SluiceError;
}

/** PGlite in a thread of its own. It takes one request at a time, which only ending the thread can interrupt. */
export class PostgresThread {
  private readonly worker: Worker;
  private readonly answered = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private pending: Pending | undefined;
  private endedBy: SluiceError | undefined;

  constructor(cacheFolders: readonly string[]) {
    const workerData: WorkerData = { cacheFolders, answered: this.answered };
    // The server's environment holds secrets.
    this.worker = new Worker(WORKER_FILE, { workerData, env: {}, execArgv: [] })
      .on('message', (report: Report) => this.take(report))
      .on('error', (error) => void this.end(SluiceError.from(error).within('the system catalog failed')))
      .on('exit', () => void this.end(new SluiceError(SqlState.internalError, 'the system catalog stopped')));
  }

  get hasEnded(): boolean {
    return this.endedBy !== undefined;
  }

  send(request: Request, answer?: Answerer): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.endedBy) return reject(this.endedBy);
      this.pending = { resolve, reject, answer };
      this.worker.postMessage(request);
    });
  }

  /** The request in progress fails for this reason. */
  async end(reason: SluiceError): Promise<void> {
    this.endedBy ??= reason;
    this.pending?.reject(this.endedBy);
    await this.worker.terminate();
  }

  private take(report: Report): void {
    const { pending } = this;
    if (!pending) return;
    if (report.kind === 'question') return void this.reply(report, pending);
    this.pending = undefined;
    if (report.kind === 'result') return pending.resolve(report);
    const { code, message, detail, hint, position, isFatal } = report;
    const error = pending.refusal ?? new SluiceError(code, message, { detail, hint, position });
    if (isFatal) void this.end(error);
    pending.reject(error);
  }

  private async reply(question: Question, pending: Pending): Promise<void> {
    let answer: string | null = null;
    try {
      answer = jsonForPostgres((await pending.answer?.(question)) ?? null);
    } catch (error) {
      pending.refusal = SluiceError.from(error);
    }
    this.worker.postMessage(answer);
    Atomics.store(this.answered, 0, 1);
    Atomics.notify(this.answered, 0);
  }
}
