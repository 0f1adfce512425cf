/** Some file systems and stores keep times in steps of two seconds. */
const LEAST_AGE_MS = 2500;

/** Whether a file of this time is old enough that any further change would give it another. */
export function isSettled(timeMs: number): boolean {
  return Date.now() - timeMs > LEAST_AGE_MS;
}
