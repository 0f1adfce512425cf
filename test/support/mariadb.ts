import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { freePort } from './free-port.js';
import { startProcess } from './start-process.js';

const env = { PATH: `${process.env.PATH}:/usr/sbin` };

/** A real MariaDB of the test's own. The user `root` has no password, and the database `test` is empty. */
export async function startMariadb(...settings: string[]) {
  const folder = await mkdtemp(join(tmpdir(), 'sluice-mariadb-'));
  const common = [
    '--no-defaults',
    `--datadir=${folder}`,
    `--user=${userInfo().username}`,
    '--innodb-log-file-size=8M',
    '--innodb-flush-method=nosync',
    '--debug-no-sync',
  ];
  const creation = ['--auth-root-authentication-method=normal', '--skip-name-resolve', '--skip-test-db'];
  await promisify(execFile)('mariadb-install-db', [...common, ...creation], { env });
  const port = await freePort();
  const address = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${join(folder, 'socket')}`];
  const server = await startProcess(
    port,
    'mariadbd',
    [...common, ...address, '--skip-name-resolve', ...settings],
    { env },
  );

  const connections: mysql.Connection[] = [];
  async function connect(database?: string) {
    const login = { host: '127.0.0.1', port, user: 'root', database };
    const connection = await mysql.createConnection({
      ...login,
      multipleStatements: true,
      rowsAsArray: true,
    });
    // Stopping the server drops the connection, which is no fault of the test.
    connections.push(connection.on('error', () => undefined));
    return connection;
  }
  await (await connect()).query('CREATE DATABASE test CHARACTER SET utf8mb4');
  return {
    port,
    /** `stop` ends the connections that are still open. */
    connect: () => connect('test'),
    async stop() {
      for (const connection of connections) connection.destroy();
      await server.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
