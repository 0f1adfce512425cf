import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test.each([
  'connectors/ryft/conformance',
  'connectors/dynamodb/dynamodb',
  'interop/nats/jetstream',
  'interop/databases/postgres',
  'interop/databases/mysql',
])('%s survives each fault at every reply', async (name) => {
  const env = { ...process.env, CONFORMANCE_FAULTS: 'all', NO_COLOR: '1' };
  const args = ['node_modules/vitest/vitest.mjs', 'run', `test/${name}.test.ts`, '-t', 'fault:'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });
  expect(stdout).toMatch(/Tests +\d+ passed/);
});
