import { describe, it } from 'vitest';
import { conformanceChecks } from '../../src/conformance/checks.js';
import type { Network } from '../../src/conformance/faults/network.js';
import type { Subject } from '../../src/conformance/subject.js';
import { rowsOf, type TestSluice } from './sluice.js';

/** With CONFORMANCE_FAULTS=all, each fault is tried at every reply. */
export const exhaustive = process.env.CONFORMANCE_FAULTS === 'all';

/** A subject's `network`. Give `sluice` as a function if `beforeAll` starts it. */
export function networkOf(
  sluice: TestSluice | (() => TestSluice),
  protocol: Network['protocol'],
  reroute: Network['reroute'],
  impatience: Network['impatience'] = { timeout: '300ms' },
): Network {
  const server = () => (typeof sluice === 'function' ? sluice() : sluice);
  return {
    protocol,
    reroute,
    impatience,
    exhaustive,
    get dataDirectory() {
      return server().dataDir;
    },
    async connect() {
      const client = await server().connect();
      return { query: (sql) => rowsOf(client, sql), drop: () => void client.connection.stream.destroy() };
    },
  };
}

/** For a subject that shares its transport with another, and whose faults are therefore left to the soak tests. */
export function inSoakOnly(network: Network) {
  return process.env.CONFORMANCE_FAULTS ? network : undefined;
}

/** For a connector with the options `host` and `port`. */
export const byPort: Network['reroute'] = async ({ port }, proxy) => ({ port: await proxy.port(port) });

/** For a connector whose option of this name is a URL. */
export function byUrl(option: string): Network['reroute'] {
  return async (options, proxy) => ({ [option]: await proxy.url(options[option]) });
}

/**
 * Makes a test of each conformance check. The subject's functions are first called when the tests run, so they may use
 * what `beforeAll` starts. CONFORMANCE_SEED and CONFORMANCE_PREDICATES search further than a usual run does.
 */
export function describeConformance(title: string, subject: Subject, only = ''): void {
  const { CONFORMANCE_SEED: seed, CONFORMANCE_PREDICATES: predicates } = process.env;
  const checks = conformanceChecks({
    ...subject,
    ...(seed && { seed: Number(seed) }),
    ...(predicates && { predicates: Number(predicates) }),
  }).filter(({ name }) => name.startsWith(only));
  if (checks.length === 0) return;
  describe(`conformance of ${title}`, () => {
    for (const { name, skipped, run } of checks) {
      if (skipped === undefined) it(name, run, exhaustive ? 3_600_000 : undefined);
      else it.skip(`${name} (${skipped})`, run);
    }
  });
}

/** For a subject whose other checks run elsewhere. */
export function describeFaults(title: string, subject: Subject): void {
  describeConformance(title, subject, 'fault: ');
}
