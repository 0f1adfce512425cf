import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIKELY_READINGS } from '../../src/ryft-server/readings.js';
import { ServedFolder } from './served-folder.js';

const MANUAL = readFileSync(new URL('../../docs/ryft-server.md', import.meta.url), 'utf8');

test("the manual's first example gives the reply that it shows", async () => {
  const [, data = '', query = '', reply] =
    /printf '(.*?)'.*?'query=(.*?)'.*?```json\n(.*?)\n```/s.exec(MANUAL) ?? [];
  const served = await ServedFolder.start(
    { 'reports.json': data.replaceAll('\\n', '\n') },
    { nodeName: 'myhost', readings: LIKELY_READINGS },
  );
  expect(await (await served.fetch('/search', { query, file: 'reports.json', format: 'json' })).text()).toBe(
    reply,
  );
});

test('the manual lists every switch with its likely state', () => {
  const rows = [...MANUAL.matchAll(/^\| `(\w+)` \|.*\| (on|off) \|$/gm)];
  expect(Object.fromEntries(rows.map(([, name, state]) => [name, state === 'on']))).toEqual(LIKELY_READINGS);
});
