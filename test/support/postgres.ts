import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from './free-port.js';

/** A real PostgreSQL of the test's own. The user and the database are `postgres`, and any password will do. */
export interface Postgres {
  readonly port: number;
  /** `stop` ends the clients that are still open. */
  connect(overrides?: pg.ClientConfig): Promise<pg.Client>;
  stop(): Promise<void>;
}

const DEBIAN_ROOT = '/usr/lib/postgresql';
const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'timezone=UTC',
  'fsync=off',
  'shared_buffers=32MB',
  'log_min_messages=log',
];

export async function startPostgres(...settings: string[]): Promise<Postgres> {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-postgres-'));
  const owner = unprivilegedOwner();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const options = { ...owner, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  const creation = [
    '-D',
    folder,
    '-U',
    'postgres',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--locale=C',
    '--lc-ctype=C.UTF-8',
    '--no-sync',
  ];
  await promisify(execFile)(postgresProgram('initdb'), creation, options);

  const port = await freePort();
  const args = [
    '-D',
    folder,
    '-p',
    String(port),
    ...[...SETTINGS, ...settings].flatMap((setting) => ['-c', setting]),
  ];
  const server = spawn(postgresProgram('postgres'), args, {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(server, 'exit');
  const kill = (): boolean => server.kill('SIGQUIT');
  process.once('exit', kill);
  await new Promise<void>((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-4000);
      if (log.includes('ready to accept connections')) resolve();
    });
    exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });

  const clients: pg.Client[] = [];
  return {
    port,
    async connect(overrides) {
      const client = new pg.Client({
        host: '127.0.0.1',
        port,
        user: 'postgres',
        database: 'postgres',
        ...overrides,
      });
      await client.connect();
      // Stopping the server drops the client, which is no fault of the test.
      clients.push(client.on('error', () => undefined));
      return client;
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
      await Promise.all(clients.map((client) => client.end()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** The path of a program of the newest PostgreSQL that is installed, such as `psql`. */
export function postgresProgram(name: string): string {
  const versions = existsSync(DEBIAN_ROOT) ? readdirSync(DEBIAN_ROOT) : [];
  const packaged = versions
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN_ROOT, version, 'bin', name))
    .find((path) => existsSync(path));
  return packaged ?? join(execFileSync('pg_config', ['--bindir'], { encoding: 'utf8' }).trim(), name);
}

/** PostgreSQL refuses to run as root. */
function unprivilegedOwner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}
