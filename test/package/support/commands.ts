import { execFile, type ExecFileOptions } from 'node:child_process';
import { chmod, mkdtemp, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

/** A user's shell: without what `npm run` has added, which would lead back to the checkout. */
export const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(userconfig|registry)$)|INIT_CWD$|NODE_ENV$|NODE_PATH$)/.test(name),
    ),
  ),
  PATH: process.env
    .PATH!.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_allow_git: 'all',
};

/** Gives the standard output. */
export async function run(cwd: string, [command, ...args]: string[], options: ExecFileOptions = {}) {
  const { stdout } = await promisify(execFile)(command, args, {
    cwd,
    env: USER_ENV,
    ...options,
    encoding: 'utf8',
  }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout.trim();
}

/** Outside the checkout, and open to an unprivileged user. */
export async function emptyFolder() {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'sluice-package-')));
  await chmod(folder, 0o777);
  return folder;
}

/** Gives the tarball's path. */
export async function pack(into: string, what = CHECKOUT) {
  return join(into, await run(into, ['npm', 'pack', '--silent', what]));
}
