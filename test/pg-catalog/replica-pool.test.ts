import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import type { SluiceError } from '../../src/errors/sluice-error.js';
import { ReplicaPool } from '../../src/pg-catalog/replica-pool.js';
import type { Replica } from '../../src/pg-catalog/replica.js';

/** Stands for PGlite, so that the clock can be a fake too. */
class Thread {
  hasEnded = false;
  private interrupt?: (reason: SluiceError) => void;

  busyFor(milliseconds: number) {
    return new Promise<void>((resolve, reject) => {
      this.interrupt = reject;
      setTimeout(resolve, milliseconds);
    });
  }

  end(reason: SluiceError) {
    this.hasEnded = true;
    this.interrupt?.(reason);
  }
}

const HOUR = 3_600_000;
let threads: Thread[];
let pool: ReplicaPool;
const alive = () => threads.filter(({ hasEnded }) => !hasEnded).length;

function submit({ prepare = 0, run = 0, signal = undefined as AbortSignal | undefined }) {
  const job = { state: 'waiting' };
  pool.add({
    signal,
    prepare: ({ thread }) => (thread as unknown as Thread).busyFor(prepare),
    run: async ({ thread }) => {
      job.state = 'running';
      await (thread as unknown as Thread).busyFor(run);
      job.state = 'done';
    },
    fail: (error) => (job.state = (error as SluiceError).code),
  });
  return job;
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  threads = [];
  pool = new ReplicaPool(() => ({ thread: threads[threads.push(new Thread()) - 1] }) as unknown as Replica);
});
afterEach(() => vi.useRealTimers());

test('quick statements share one replica, however long it takes to get ready', async () => {
  const jobs = [submit({ prepare: 20_000 }), submit({ run: 900 }), submit({ run: 900 })];
  await vi.advanceTimersByTimeAsync(25_000);
  expect([jobs.map(({ state }) => state), threads.length]).toEqual([['done', 'done', 'done'], 1]);
});

test('a slow statement is passed, and the spare replica ends when it is no longer used', async () => {
  const [slow, quick] = [submit({ run: 5000 }), submit({})];
  await vi.advanceTimersByTimeAsync(2000);
  expect([slow.state, quick.state, alive()]).toEqual(['running', 'done', 2]);
  await vi.advanceTimersByTimeAsync(70_000);
  expect([slow.state, alive(), vi.getTimerCount()]).toEqual(['done', 1, 0]);
});

test('slow statements run on until another has nowhere to go', async () => {
  const jobs = [submit({ run: HOUR }), submit({ run: HOUR }), submit({ run: HOUR })];
  await vi.advanceTimersByTimeAsync(30_000);
  expect(alive()).toBe(3);
  jobs.push(submit({}));
  await vi.advanceTimersByTimeAsync(500);
  expect(jobs.map(({ state }) => state)).toEqual(['57014', 'running', 'running', 'done']);
});

test.each([
  ['while the replica gets ready', { prepare: 5000, run: HOUR }, 1],
  ['when it is about to end', { run: 500 }, 1],
  ['when it would run on', { run: HOUR }, 0],
])('a statement is cancelled %s', async (_, durations, survivors) => {
  const controller = new AbortController();
  submit({ ...durations, signal: controller.signal });
  await vi.advanceTimersByTimeAsync(100);
  controller.abort();
  await vi.advanceTimersByTimeAsync(10_000);
  expect(alive()).toBe(survivors);
});

test('closing fails what runs, what waits and what comes later', async () => {
  const jobs = [submit({ run: HOUR }), submit({})];
  await vi.advanceTimersByTimeAsync(10);
  await pool.close();
  jobs.push(submit({}));
  await vi.advanceTimersByTimeAsync(10);
  expect([jobs.map(({ state }) => state), alive()]).toEqual([['57P01', '57P01', '57P01'], 0]);
});
