import { setTimeout } from 'node:timers/promises';

const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 2000;

/** Pauses that grow, and that differ so that requests which were turned away together do not return together. */
export class Backoff {
  private waited = 0;
  private ceiling = FIRST_PAUSE_MS;

  constructor(
    private readonly patienceMs: number,
    private readonly signal: AbortSignal,
  ) {}

  /** False, at once, if patience has run out. */
  async pause(): Promise<boolean> {
    if (this.waited >= this.patienceMs) return false;
    const length = (this.ceiling * (1 + Math.random())) / 2;
    this.waited += length;
    this.ceiling = Math.min(this.ceiling * 2, LONGEST_PAUSE_MS);
    await setTimeout(length, undefined, { signal: this.signal });
    return true;
  }
}
