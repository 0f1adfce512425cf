import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { chmod, mkdir, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { CHECKOUT, emptyFolder, pack, run, USER_ENV } from './support/commands.js';
import { expectMainJob } from './support/main-job.js';

const NOBODY = 65_534;
let home: string;
let tarball: string;
/** Of the last commit: what is not committed is not in it. */
let gitUrl: string;

async function folder(name: string) {
  await mkdir(join(home, name));
  await chmod(join(home, name), 0o777);
  return join(home, name);
}

beforeAll(async () => {
  home = await emptyFolder();
  tarball = await pack(home);
  await run(home, ['git', 'clone', '--quiet', '--depth=1', `file://${CHECKOUT}`, 'clone']);
  gitUrl = `git+file://${home}/clone`;
});
afterAll(() => rm(home, { recursive: true }));

test('from a git URL, where node-gyp fetches no headers', async () => {
  const project = await folder('from-git');
  const asked: unknown[] = [];
  const headers = createServer(({ url }, reply) => (asked.push(url), reply.writeHead(404).end()));
  await once(headers.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void headers.close());
  const env = {
    ...USER_ENV,
    NODEJS_ORG_MIRROR: `http://127.0.0.1:${(headers.address() as AddressInfo).port}`,
    npm_config_devdir: join(home, 'kept-headers'),
  };
  await run(project, ['npm', 'install', '--prefix=.', gitUrl], { env });
  expect(asked).toEqual([]);
  await expectMainJob(project, ['npx', '--no', 'sluice']);
});

test('globally and without scripts, for a user who cannot write to the installation', async () => {
  const prefix = await folder('prefix');
  await run(home, ['npm', 'install', '--global', '--ignore-scripts', `--prefix=${prefix}`, tarball]);
  await run(home, ['chmod', '-R', 'a-w', prefix]);
  onTestFinished(async () => void (await run(home, ['chmod', '-R', 'u+w', prefix])));
  const cwd = await folder('unprivileged');
  const user = process.getuid!() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const query = await expectMainJob(cwd, [join(prefix, 'bin/sluice')], user);
  expect(await query(`SELECT relname FROM pg_class WHERE relname = 'matches'`)).toEqual([['matches']]);
  expect(readdirSync(join(cwd, '.sluice/mirror'))).toHaveLength(1);
});

test('through npx, with nothing installed', async () => {
  await expectMainJob(await folder('npx'), ['npx', '--yes', `--package=${tarball}`, 'sluice']);
});

test('a global install from a git URL, which npm cannot do, says what to do instead', async () => {
  const install = ['npm', 'install', '--global', `--prefix=${await folder('git-prefix')}`];
  await expect(run(home, [...install, gitUrl])).rejects.toThrow('Run `npm pack URL`');
  await run(home, [...install, await pack(await folder('packed'), gitUrl)]);
  await expectMainJob(await folder('global'), [join(home, 'git-prefix/bin/sluice')]);
});

test('a clone installs its dependencies without a build, and packs with no stale file', async () => {
  const clone = join(home, 'clone');
  await run(clone, ['npm', 'ci', '--omit=dev']);
  await expect(run(clone, [process.execPath, 'bin/sluice.cjs'])).rejects.toThrow('Sluice is not built');

  await mkdir(join(clone, 'dist/gone'), { recursive: true });
  for (const file of ['gone.js', 'gone/too.js', 'index.js.map'])
    await writeFile(join(clone, 'dist', file), '');
  const listing = await run(clone, [
    'tar',
    '-tzf',
    join(clone, await run(clone, ['npm', 'pack', '--silent'])),
  ]);
  expect(listing).toContain('package/dist/cli/main.js');
  expect(listing).not.toMatch(/dist\/gone|\.map$|tsbuildinfo/m);
});
