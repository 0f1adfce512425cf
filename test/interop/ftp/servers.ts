import type { SpawnOptions } from 'node:child_process';
import { chmod, chown, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../support/free-port.js';
import { startProcess } from '../../support/start-process.js';

type Launch = (
  root: string,
  port: number,
) => Promise<[command: string, args: string[], options?: SpawnOptions]>;

const NOBODY = 65_534;

export function startPyftpdlib(...more: string[]) {
  const script = fileURLToPath(new URL('pyftpdlib-server.py', import.meta.url));
  const launch: Launch = async (root, port) => [
    '.interop/venv/bin/python',
    [script, root, String(port), ...more],
  ];
  return start(launch, { user: 'ann', password: 'ftp-secret' });
}

/** It takes the anonymous user only, which needs no account on the machine. */
export function startVsftpd(...more: string[]) {
  const launch: Launch = async (root, port) => {
    const granted = ['listen', 'run_as_launching_user', 'anonymous_enable', 'write_enable'];
    const writes = ['upload', 'mkdir_write', 'other_write'].map((what) => `anon_${what}_enable`);
    const settings = [
      ...[...granted, ...writes].map((name) => `${name}=YES`),
      ...['listen_address=127.0.0.1', `listen_port=${port}`, `anon_root=${root}`, 'anon_umask=022'],
      ...['seccomp_sandbox=NO', 'isolate=NO', 'isolate_network=NO', ...more],
    ];
    const file = join(root, '../vsftpd.conf');
    await writeFile(file, `${settings.join('\n')}\n`);
    // Root could read any folder, and the tests need one that cannot be read.
    if (process.getuid!() !== 0) return ['/usr/sbin/vsftpd', [file]];
    await chown(file, NOBODY, NOBODY);
    return ['/usr/sbin/vsftpd', [file], { uid: NOBODY, gid: NOBODY }];
  };
  return start(launch, {});
}

async function start(launch: Launch, login: Record<string, string>) {
  const home = await mkdtemp(join(tmpdir(), 'sluice-ftp-'));
  const root = join(home, 'root');
  await mkdir(root);
  await Promise.all([chmod(home, 0o755), chmod(root, 0o777)]);
  const port = await freePort();
  const [command, args, options] = await launch(root, port);
  const server = await startProcess(port, command, args, options);
  return {
    root,
    options: { host: '127.0.0.1', port: String(port), ...login },
    /** Ends the server with all of its connections. */
    async stop() {
      await server.stop();
      await rm(home, { recursive: true, force: true });
    },
  };
}
