import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

export const SLUICE_BIN = fileURLToPath(new URL('../../bin/sluice.cjs', import.meta.url));

const PASSWORD = 'test-password';
const AS_TEXT = { getTypeParser: () => (text: string) => text };

export type TestSluice = Awaited<ReturnType<typeof startSluice>>;

/** Rows as arrays of PostgreSQL's text. Of several statements, those of the last. */
export async function rowsOf(client: pg.Client, sql: string, values?: unknown[]) {
  const result = await client.query({ text: sql, values, rowMode: 'array', types: AS_TEXT });
  return [result].flat().at(-1)!.rows as (string | null)[][];
}

/** Runs a command of the built `sluice` to its end. */
export function runSluice(args: string[], { cwd = undefined as string | undefined, env = {} } = {}) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(
      process.execPath,
      [SLUICE_BIN, ...args],
      { cwd, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

/** Starts the built server in a process of its own, on a free port, with an empty data directory and file root. */
export async function startSluice({ args = [] as string[], env = {} as Record<string, string> } = {}) {
  const home = await realpath(await mkdtemp(join(tmpdir(), 'sluice-test-')));
  const dataDir = join(home, 'data');
  const fileRoot = join(home, 'files');
  await mkdir(fileRoot);
  const clients = new Set<pg.Client>();
  let child: ChildProcess;
  let shared: Promise<pg.Client> | undefined;

  async function launch() {
    const flags = ['serve', '--port', '0', '--data-dir', dataDir, '--file-root', fileRoot, ...server.args];
    child = spawn(process.execPath, [SLUICE_BIN, ...flags], {
      env: {
        ...process.env,
        SLUICE_PASSWORD: PASSWORD,
        SLUICE_DRAIN_TIME: '0s',
        SLUICE_LOG_LEVEL: 'error',
        ...env,
      },
    });
    server.output = '';
    server.pid = child.pid!;
    server.exited = once(child, 'exit').then(([code, signal]) => code ?? signal);
    server.port = await new Promise<number>((resolve, reject) => {
      const hear = (chunk: Buffer) => {
        server.output += chunk;
        const port = /:(\d+)\/sluice\n/.exec(server.output)?.[1];
        if (port) resolve(Number(port));
      };
      child.stdout!.on('data', hear);
      child.stderr!.on('data', hear);
      child.once('close', () => reject(new Error(`Sluice ended before it was ready:\n${server.output}`)));
    });
    if (!env.SLUICE_LOG_LEVEL) child.stderr!.pipe(process.stderr);
  }

  async function end(signal: NodeJS.Signals) {
    if (child.exitCode === null && child.signalCode === null)
      await Promise.all([once(child, 'exit'), child.kill(signal)]);
    await Promise.allSettled([...clients].map((client) => client.end()));
    clients.clear();
    shared = undefined;
  }

  const server = {
    /** These two change at a restart. */
    port: 0,
    pid: 0,
    /** All that the process has printed. */
    output: '',
    password: PASSWORD,
    dataDir,
    fileRoot,
    /** Those of the next start. */
    args,
    /** Gives the exit code, or else the signal. */
    exited: Promise.resolve<unknown>(undefined),
    end,
    launch,

    /** A new connection, by default the administrator's. It is closed with the server. */
    async connect(overrides: pg.ClientConfig = {}) {
      const client = new pg.Client({
        host: '127.0.0.1',
        port: server.port,
        user: 'sluice',
        database: 'sluice',
        password: PASSWORD,
        ...overrides,
      });
      // A dropped connection also fails the query that is under way, which is where a test sees it.
      client.on('error', () => undefined);
      await client.connect();
      clients.add(client);
      return client;
    },

    /** Runs on one connection that all calls share. */
    async query(sql: string, values?: unknown[]) {
      return rowsOf(await (shared ??= server.connect()), sql, values);
    },

    async restart(signal: NodeJS.Signals = 'SIGTERM') {
      await end(signal);
      await launch();
    },

    async stop() {
      await end('SIGTERM');
      await rm(home, { recursive: true, force: true });
    },
  };
  await launch().catch(async (error) => {
    await server.stop();
    throw error;
  });
  return server;
}
