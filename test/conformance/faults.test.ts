import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { conformanceChecks, type CheckName } from '../../src/conformance/checks.js';
import type { Network } from '../../src/conformance/faults/network.js';
import { byUrl, networkOf } from '../support/conformance.js';
import { serveForTest } from '../support/relays.js';
import { startSluice } from '../support/sluice.js';

/** Keeps ids on a web server, a line for each, and has the one flaw that its option names. */
const FLAWED = `
import { optional, SluiceError, text } from '${new URL('../../dist/index.js', import.meta.url)}';
export default {
  kind: 'table', name: 'flawed', summary: 'Has a flaw',
  options: Object.fromEntries(['url', 'flaw', 'timeout'].map((name) => [name, optional(text, 'For the test.')])),
  async insert({ options: { url, flaw }, columns }, request) {
    let body = '';
    for await (const rows of request.rows(columns)) body += rows.map(([id]) => id + '\\n').join('');
    const post = () => fetch(url, { method: 'POST', body });
    await post().catch(() => {
      if (flaw === 'posts again') return post();
      throw new SluiceError('08006', 'nothing was written');
    });
  },
  async scan({ options: { url, flaw } }, _, { signal }) {
    async function* read() {
      const reply = await fetch(url, flaw === 'ignores the signal' ? {} : { signal });
      let body = '';
      try {
        for await (const chunk of reply.body) body += Buffer.from(chunk);
      } catch {
        if (flaw !== 'swallows errors') throw new SluiceError('XX000', 'broken');
      }
      yield { rows: body.split('\\n').slice(0, -1).map((id) => [id]), bytes: body.length };
    }
    return { parts: [{ kind: 'rows', name: 'all', read }] };
  },
};`;

const folder = await mkdtemp(join(tmpdir(), 'sluice-flawed-'));
await writeFile(join(folder, 'flawed.mjs'), FLAWED);
const sluice = await startSluice({ args: ['--plugin', join(folder, 'flawed.mjs')] });
afterAll(() => Promise.all([sluice.stop(), rm(folder, { recursive: true })]));

async function run(check: CheckName, flaw: string, more: Partial<Network> = {}) {
  let stored = '';
  const url = await serveForTest(async (request, reply) => {
    const body = await text(request);
    reply.end((stored += body));
  });
  const checks = conformanceChecks({
    query: sluice.query,
    columns: [],
    network: { ...networkOf(sluice, 'http', byUrl('url')), ...more },
    newPlace: () => ({ connector: 'flawed', options: { url, flaw } }),
  });
  return checks.find(({ name }) => name === check)!.run();
}

test.each<[string, CheckName, RegExp]>([
  ['swallows errors', 'fault: cut', /a cut amid the rows: \d+ rows came and 96/],
  ['swallows errors', 'fault: busy server', /429 for the last request: 0 rows came/],
  ['fails as if by accident', 'fault: reset', /no SQLSTATE of its own/],
  ['posts again', 'fault: lost reply to a write', /33 rows came and 25 were expected/],
  ['denies a write', 'fault: lost reply to a write', /the rows are written, but the error is 08006/],
])('catches a connector that %s by "%s"', async (flaw, check, message) => {
  await expect(run(check, flaw)).rejects.toThrow(message);
});

test('fails where the connector goes around the proxy', async () => {
  await expect(run('fault: cut', '', { reroute: async () => ({}) })).rejects.toThrow('nothing came through');
});

// These wait out the checks' patience.
test.runIf(process.env.CONFORMANCE_FAULTS === 'all').each<[CheckName, RegExp]>([
  ['fault: stall', /hangs/],
  ['fault: abandoned read', /hangs|the request stays open/],
])('catches a connector that waits for ever by "%s"', async (check, message) => {
  await expect(run(check, 'ignores the signal')).rejects.toThrow(message);
});
