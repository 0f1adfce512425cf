import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { assertScan } from '../../src/planner/scan/assert-scan.js';
import { assertConnector } from '../../src/server/assert-connector.js';
import { runSluice } from '../support/sluice.js';

const folder = await mkdtemp(join(tmpdir(), 'sluice-plugin-'));
afterAll(() => rm(folder, { recursive: true }));

async function runWith(name: string, code?: string) {
  if (code !== undefined) await writeFile(join(folder, name), code);
  const sql = 'CREATE TABLE t (n int) USING mine; TABLE t';
  return (await runSluice(['query', '--plugin', name, sql], { cwd: folder })).stderr;
}

test('a plugin imports the Sluice that runs it, with none installed beside it', async () => {
  const code = `import { SluiceError } from 'sluice-sql/connector';
    export default { kind: 'table', name: 'mine', options: {}, describe() {}, scan() { throw new SluiceError('28P01', 'no'); } };`;
  expect(await runWith('mine.mjs', code)).toBe('ERROR:  28P01: table "t": no\n');
});

test('a plugin that does not load is named', async () => {
  expect(await runWith('missing.mjs')).toContain('plugin missing.mjs: no such file');
  expect(await runWith('empty.mjs', 'export const a = 1')).toContain(
    'plugin empty.mjs: its default export must be',
  );
  expect(await runWith('typo.mjs', 'export default {{')).toContain('plugin typo.mjs: Unexpected token');
});

const sound = { kind: 'slots', name: 'mine', options: {}, open() {} };
test.each([
  [{ name: 'Mine' }, '"name" in lower case'],
  [{ kind: 'slot' }, '"kind" must be'],
  [{ kind: 'table' }, 'the method "scan"'],
  [{ options: undefined }, 'it needs "options"'],
  [{ options: { key: String } }, 'option "key" must be made by'],
  [{ options: { key: { parse: String, role: 'secert' } } }, 'the role of option "key"'],
])('a connector with %o is refused', (slip, message) => {
  expect(assertConnector(sound)).toBe(sound);
  expect(() => assertConnector({ ...sound, ...slip })).toThrow(message);
});

test.each([
  [[], 'an object with "parts"'],
  [{ parts: [{ kind: 'row' }] }, '"kind"'],
  [{ parts: [{ kind: 'rows', open() {} }] }, 'the method "read"'],
  [{ parts: [{ kind: 'bytes', open() {}, format: 'json' }] }, '"format"'],
])('the scan %o is refused', (scan, message) => {
  expect(() => assertScan(scan)).toThrow(message);
});
