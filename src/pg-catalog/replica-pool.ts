import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Replica } from './replica.js';

const MAX_REPLICAS = 3;
/** After this a statement no longer keeps others waiting. One that was cancelled is given this long to end by itself. */
const SLOW_MS = 1000;
/** After this a statement is ended for one that has nowhere else to run. */
const HOGGING_MS = 10_000;
const SPARE_LIFETIME_MS = 60_000;
const REVIEW_INTERVAL_MS = 100;

interface Slot {
  readonly replica: Replica;
  job?: Job;
  /** When its job's statement began, or when it last had a job. Absent while it is being made ready. */
  since?: number;
}

interface Job {
  readonly signal?: AbortSignal;
  /** The mirror's own work. It is never interrupted, since the next job would have to do it again. */
  prepare(replica: Replica): Promise<void>;
  /** A client's statement. */
  run(replica: Replica): Promise<void>;
  fail(error: unknown): void;
}

/**
 * Gives jobs their turns. One replica is enough until a statement is slow: PGlite cannot be interrupted, and the others,
 * among them the one that would cancel it, must not wait for it.
 */
export class ReplicaPool {
  private slots: Slot[] = [];
  private waiting: Job[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(private readonly newReplica: () => Replica) {}

  add(job: Job): void {
    if (this.isClosed) return job.fail(shuttingDown());
    this.waiting.push(job);
    this.review();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const job of this.waiting.splice(0)) job.fail(shuttingDown());
    await Promise.all(this.slots.splice(0).map(({ replica }) => replica.thread.end(shuttingDown())));
  }

  private review(): void {
    clearTimeout(this.timer);
    this.waiting = this.waiting.filter(({ signal }) => !signal?.aborted);
    this.endUnwanted();
    this.slots = this.slots.filter(({ replica }) => !replica.thread.hasEnded);
    for (let slot; this.waiting[0] && (slot = this.freeSlot()); this.waiting.shift())
      void this.work(slot, this.waiting[0]);
    if (this.slots.length > 1 || this.slots[0]?.job)
      this.timer = setTimeout(() => this.review(), REVIEW_INTERVAL_MS);
  }

  private endUnwanted(): void {
    const isFull = this.slots.length === MAX_REPLICAS && this.slots.every(isSlow);
    const [oldest] = this.slots.toSorted((a, b) => ageOf(b) - ageOf(a));
    for (const slot of this.slots) {
      const isAbandoned = isSlow(slot) && slot.job?.signal?.aborted;
      const isHogging = isFull && this.waiting.length > 0 && slot === oldest && ageOf(slot) > HOGGING_MS;
      const isSpare = !slot.job && slot !== this.slots[0] && ageOf(slot) > SPARE_LIFETIME_MS;
      if (isAbandoned || isHogging || isSpare) void slot.replica.thread.end(displaced());
    }
  }

  private freeSlot(): Slot | undefined {
    const idle = this.slots.find(({ job }) => !job);
    if (idle || this.slots.length === MAX_REPLICAS || !this.slots.every(isSlow)) return idle;
    this.slots.push({ replica: this.newReplica() });
    return this.slots.at(-1);
  }

  private async work(slot: Slot, job: Job): Promise<void> {
    slot.job = job;
    slot.since = undefined;
    try {
      await job.prepare(slot.replica);
      slot.since = performance.now();
      if (!job.signal?.aborted) await job.run(slot.replica);
    } catch (error) {
      job.fail(error);
    }
    slot.job = undefined;
    slot.since = performance.now();
    this.review();
  }
}

function ageOf({ since }: Slot): number {
  return since === undefined ? 0 : performance.now() - since;
}

function isSlow(slot: Slot): boolean {
  return slot.job !== undefined && ageOf(slot) > SLOW_MS;
}

function displaced(): SluiceError {
  return new SluiceError(SqlState.queryCanceled, 'canceling catalog query because others are waiting for it');
}

function shuttingDown(): SluiceError {
  return new SluiceError(SqlState.adminShutdown, 'the server is shutting down');
}
