import { describe, it } from 'vitest';
import { conformanceChecks } from '../../src/conformance/checks.js';
import type { Subject } from '../../src/conformance/subject.js';

/**
 * Makes a test of each conformance check. The subject's functions are first called when the tests run, so they may use
 * what `beforeAll` starts. CONFORMANCE_SEED and CONFORMANCE_PREDICATES search further than a usual run does.
 */
export function describeConformance(title: string, subject: Subject): void {
  const { CONFORMANCE_SEED: seed, CONFORMANCE_PREDICATES: predicates } = process.env;
  const checks = conformanceChecks({
    ...subject,
    ...(seed && { seed: Number(seed) }),
    ...(predicates && { predicates: Number(predicates) }),
  });
  describe(`conformance of ${title}`, () => {
    for (const { name, skipped, run } of checks) {
      if (skipped === undefined) it(name, run);
      else it.skip(`${name} (${skipped})`, run);
    }
  });
}
