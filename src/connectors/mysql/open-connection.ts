import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import mysql, { type Connection } from 'mysql2';
import type { Login } from '../sql/sessions/login.js';
import { mysqlError } from './mysql-error.js';

const KEEP_ALIVE_MS = 30_000;
const KILL_MS = 5000;

export interface Line {
  readonly connection: Connection;
  readonly socket: Socket;
}

export async function openConnection(login: Login, patience: AbortSignal): Promise<Line> {
  patience.throwIfAborted();
  const { host, port, dbname, user, password, tls } = login;
  const socket = connect({
    host,
    port,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  // The driver does not tell TLS which address it has called, and the certificate would be checked for `localhost`.
  Object.assign(socket, { _host: host });
  const connection = mysql.createConnection({
    stream: socket,
    host,
    port,
    user,
    password,
    database: dbname,
    ssl: tls && { ...tls.pems, rejectUnauthorized: tls.checksAuthority, verifyIdentity: tls.checksHost },
    // With this flag, a server could ask for any file.
    flags: ['-LOCAL_FILES'],
    // Without TLS, MySQL 8 takes a first login only under its own public key.
    allowPublicKeyRetrieval: !tls,
    charset: 'UTF8MB4_GENERAL_CI',
    connectTimeout: 0,
    maxPreparedStatements: 16,
    rowsAsArray: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
  });
  // A failure also reaches whatever is waiting for the connection.
  connection.on('error', () => undefined);
  try {
    await once(connection, 'connect', { signal: patience });
    return { connection, socket };
  } catch (error) {
    socket.destroy();
    throw mysqlError(login, error);
  }
}

/** A server notices a closed connection only when it next writes to it, which a long query may not do for hours. */
export async function killConnection(login: Login, id: number): Promise<void> {
  const patience = AbortSignal.timeout(KILL_MS);
  const line = await openConnection(login, patience).catch(() => undefined);
  if (!line) return;
  await new Promise((resolve) => {
    patience.addEventListener('abort', resolve);
    line.connection.query(`KILL CONNECTION ${id}`, () => line.connection.end(resolve));
  });
  line.socket.destroy();
}
