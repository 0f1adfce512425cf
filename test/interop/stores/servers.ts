import { execFileSync } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../support/free-port.js';
import { writeFiles, type Files } from '../../support/slot-tables.js';
import { startProcess } from '../../support/start-process.js';

const PYTHON = '.interop/venv/bin/python';
export const PASSPHRASE = 'key-secret';

type Launch = (place: { home: string; root: string; port: number }) => Promise<string[]> | string[];

/** `root` holds the files. It lies in `home`, where the server may keep more. */
export async function serveFiles(files: Files, launch: Launch) {
  const home = await mkdtemp(join(tmpdir(), 'sluice-store-'));
  const place = { home, root: join(home, 'root'), port: await freePort() };
  await writeFiles(place.root, files);
  const [command, ...args] = await launch(place);
  const server = await startProcess(place.port, command, args);
  return {
    ...place,
    url: `http://127.0.0.1:${place.port}`,
    stop: () => server.stop().then(() => rm(home, { recursive: true, force: true })),
  };
}

export async function startMoto(files: Files) {
  const script = fileURLToPath(new URL('moto-server.py', import.meta.url));
  const server = await serveFiles(files, ({ home, root, port }) => [
    PYTHON,
    script,
    root,
    `${port}`,
    join(home, 'keys'),
  ]);
  const { lasting, temporary } = JSON.parse(await readFile(join(server.home, 'keys'), 'utf8'));
  return { ...server, temporary, options: { endpoint: server.url, bucket: 'data', ...lasting } };
}

export async function startFakeGcs(files: Files) {
  const inBucket = Object.fromEntries(
    Object.entries(files).map(([name, content]) => [`data/${name}`, content]),
  );
  const server = await serveFiles(inBucket, ({ root, port }) => [
    '.interop/bin/fake-gcs-server',
    ...`-scheme http -host 127.0.0.1 -port ${port} -backend memory -log-level error -data`.split(' '),
    root,
  ]);
  return { ...server, options: { endpoint: server.url, bucket: 'data' } };
}

/** It lets in only the user who runs the tests, with keys that it makes, and gives them nothing but SFTP. */
export async function startOpenSsh(files: Files, sftpFlags = '') {
  const server = await serveFiles(files, async ({ home, root, port }) => {
    const keys = {
      host: ['ed25519', ''],
      host_rsa: ['rsa', ''],
      plain: ['ed25519', ''],
      locked: ['ecdsa', PASSPHRASE],
    };
    for (const [name, [type, passphrase]] of Object.entries(keys))
      execFileSync('ssh-keygen', [
        '-q',
        '-a',
        '1',
        ...(type === 'rsa' ? ['-b', '2048'] : []),
        '-t',
        type,
        '-N',
        passphrase,
        '-f',
        join(home, name),
      ]);
    const settings = [
      ...[
        `ListenAddress 127.0.0.1:${port}`,
        `HostKey ${home}/host`,
        `HostKey ${home}/host_rsa`,
        'PidFile none',
      ],
      ...[
        `AuthorizedKeysFile ${home}/plain.pub ${home}/locked.pub`,
        'StrictModes no',
        'AuthenticationMethods publickey',
      ],
      ...[
        'Subsystem sftp internal-sftp',
        `ForceCommand internal-sftp -d ${root} ${sftpFlags}`,
        'DisableForwarding yes',
      ],
    ];
    await writeFile(join(home, 'config'), `${settings.join('\n')}\n`);
    // As root, sshd needs the folder that its service would make.
    if (userInfo().uid === 0) await mkdir('/run/sshd', { recursive: true });
    return ['/usr/sbin/sshd', '-D', '-e', '-f', join(home, 'config')];
  });
  const key = (name: string) => readFile(join(server.home, name), 'utf8');
  const options = {
    host: '127.0.0.1',
    port: `${server.port}`,
    user: userInfo().username,
    private_key: await key('plain'),
  };
  return { ...server, key, options };
}

/** The command for Python's own web server. */
export function pythonWebServer({ root, port }: { root: string; port: number }): string[] {
  return ['python3', '-m', 'http.server', '-b', '127.0.0.1', '-d', root, `${port}`];
}
