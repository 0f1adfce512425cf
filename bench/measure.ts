import assert from 'node:assert/strict';

/** One line of the report. It meets its target if `ratio` is at most that. */
export interface Finding {
  readonly work: string;
  readonly peer: string;
  readonly ours: string;
  readonly theirs: string;
  readonly ratio?: number;
  readonly target?: number;
}

/** Does the work once, and gives its answer. */
export type Trial = () => Promise<unknown>;

interface Contender {
  readonly run: Trial;
  /** Comes before each run, and is not timed. */
  readonly before?: () => Promise<unknown>;
}

export const RUNS = Number(process.env.RUNS ?? 5);

export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))];
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export async function timed(run: Trial): Promise<[milliseconds: number, answer: unknown]> {
  const start = performance.now();
  const answer = await run();
  return [performance.now() - start, answer];
}

/** Runs the contenders in turn, and gives each one's median time. A first round is not counted. All must always agree. */
export async function race(
  contenders: readonly (Contender | Trial)[],
  { runs = RUNS, assertSame = (a: unknown, b: unknown): void => assert.deepEqual(a, b) } = {},
): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  let first: unknown;
  for (let round = 0; round <= runs; round++) {
    for (const [index, each] of contenders.entries()) {
      const { run, before } = typeof each === 'function' ? { run: each, before: undefined } : each;
      await before?.();
      const [milliseconds, answer] = await timed(run);
      assert.notEqual(answer, undefined, 'a contender gave no answer');
      assertSame(answer, (first ??= answer));
      if (round > 0) times[index].push(milliseconds);
    }
  }
  return times.map(median);
}

/** Makes findings of two figures in one unit. */
function comparing(
  unit: string,
): (work: string, peer: string, ours: number, theirs: number, target?: number) => Finding {
  const shown = (value: number): string => `${Number(value.toPrecision(3)).toLocaleString('en')} ${unit}`;
  return (work, peer, ours, theirs, target) => ({
    work,
    peer,
    ours: shown(ours),
    theirs: shown(theirs),
    ratio: ours / theirs,
    target,
  });
}

export const times = comparing('ms');
export const megabytes = comparing('MB');
export const files = comparing('files');
