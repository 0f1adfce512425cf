import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { generate } from 'selfsigned';
import { Agent, fetch } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { SLUICE_BIN } from '../support/sluice.js';
import { ServedFolder, temporaryFolder } from './served-folder.js';

const SEARCH = `/count?file=a.json&query=${encodeURIComponent('(RECORD.a CONTAINS "x")')}`;

/** Runs the command in a folder of its own, which holds these files and `a.json`. */
function run(args: string, files: Record<string, string> = {}, env: Record<string, string> = {}) {
  const cwd = temporaryFolder();
  for (const [name, content] of Object.entries({ 'a.json': '{"a":"x x"}', ...files })) {
    writeFileSync(path.join(cwd, name), content);
  }
  const child = spawn(process.execPath, [SLUICE_BIN, 'ryft-server', ...args.split(' ')], {
    cwd,
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[code], errors]) => [
    code,
    errors,
  ]);
  const url = async (): Promise<string> => {
    const [line] = await Promise.race([
      once(createInterface(child.stdout), 'line'),
      ended.then((end) => [`${end}`]),
    ]);
    expect(line).toMatch(/^Serving \. as a Ryft server at https?:\/\/127\.0\.0\.1:\d+$/);
    return line.split(' ').at(-1);
  };
  return { child, ended, url };
}

test.each([
  ['--root . --port 0', 1, 'SIGINT'],
  ['--root . --port 0 --readings strict', 2, 'SIGTERM'],
  ['--root . --port 0 --readings lenient,oneHitPerRecord=off', 2, 'SIGTERM'],
] as const)('%s counts %i, and ends cleanly on %s', async (args, matches, signal) => {
  const { child, ended, url } = run(args, {}, { SLUICE_RYFT_NODE_NAME: 'box' });
  expect(await (await fetch((await url()) + SEARCH)).json()).toMatchObject({
    stats: { matches, host: 'box' },
  });
  child.kill(signal);
  expect(await ended).toEqual([0, '']);
});

test('it serves HTTPS to the users that it is given', async () => {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'test' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const files = { cert, key, password: '\ufeffone\r\n', users: '\ufeff[{"username":"b","password":"two"}]' };
  const args =
    '--root . --port 0 --tls-cert cert --tls-key key --user a --password-file password --users-file users';
  const url = (await run(args, files).url()) + SEARCH;
  const dispatcher = new Agent({ connect: { ca: cert } });
  onTestFinished(() => dispatcher.destroy());
  const statusAs = async (login: string): Promise<number> =>
    (await fetch(url, { dispatcher, headers: { authorization: `Basic ${btoa(login)}` } })).status;
  expect([await statusAs('a:one'), await statusAs('b:two'), await statusAs('a:two')]).toEqual([
    200, 200, 401,
  ]);
  await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'DEPTH_ZERO_SELF_SIGNED_CERT' } });
});

test.each([
  ['--port 0', "required option '--root <dir>'"],
  ['--root absent --port 0', 'the root absent is not a folder'],
  ['--root . --port 65536', 'from 0 to 65535'],
  ['--root . --port 0 --readings oneHit=on', 'oneHitPerRecord'],
  ['--root . --port 0 --user a', '--user needs a password'],
  ['--root . --port 0 --tls-cert a.json', '--tls-cert and --tls-key go together'],
  ['--root . --port 0 --tls-cert a.json --tls-key a.json', 'are not a certificate and its unencrypted key'],
  ['--root . --port 0 --users-file a.json', 'a.json must hold a list of users'],
  ['--root . --port 0 --users-file cut', 'ERROR:  cut is not valid JSON\n'],
])('%s is refused in one line', async (args, message) => {
  const [code, errors] = await run(args, { cut: '[{"password":"secret"' }).ended;
  expect([code, errors]).toEqual([1, expect.stringMatching(/^(error|ERROR): .*\n$/)]);
  expect(errors).toContain(message);
});

test('a port that is taken is refused', async () => {
  const { server } = await ServedFolder.start();
  expect(await run(`--root . --port ${server.port}`).ended).toEqual([
    1,
    expect.stringContaining('already in use'),
  ]);
});
