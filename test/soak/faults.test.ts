import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';

/** Those that put a subject behind the proxy, by themselves or through a store's contract. */
const FILES = execFileSync(
  'grep',
  [
    '-rlE',
    '--include=*.test.ts',
    'networkOf\\(|describeBucket\\(',
    '--exclude-dir=jvm',
    '--exclude-dir=soak',
    'test',
  ],
  { encoding: 'utf8' },
)
  .trim()
  .split('\n')
  .sort();

test.each(FILES)('each fault at every reply: %s', async (file) => {
  const flags = ['--project', 'core', '--project', 'interop', '-t', 'fault: '];
  const run = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...flags, file], {
    env: { ...process.env, CONFORMANCE_FAULTS: 'all', NO_COLOR: '1' },
  });
  let output = '';
  for (const stream of [run.stdout, run.stderr]) stream.on('data', (chunk) => (output += chunk));
  const [status] = await once(run, 'close');
  expect(status, output).toBe(0);
  expect(output).toMatch(/Tests +\d+ passed/);
});
