import { connect, Socket } from 'node:net';
import pg from 'pg';
import { serialize } from 'pg-protocol';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { offersNoTls } from '../sql/sessions/link-error.js';
import type { Login } from '../sql/sessions/login.js';
import { postgresError } from './postgres-error.js';

const KEEP_ALIVE_MS = 30_000;
const CANCEL_MS = 2000;

/** The driver fills whatever it is not given from PG* variables and ~/.pgpass, so it is given everything. */
export class Client extends pg.Client {
  declare readonly processID: number;
  declare readonly secretKey: number;

  constructor(
    private readonly login: Login,
    readonly socket = new Socket(),
  ) {
    const { host, port, user, password, tls } = login;
    super({
      host,
      port,
      user,
      password: () =>
        password ||
        Promise.reject(
          new SluiceError(SqlState.invalidPassword, `the source wants a password for user "${user}"`),
        ),
      stream: () => socket,
      ssl: tls
        ? {
            ...tls.pems,
            rejectUnauthorized: tls.checksAuthority,
            ...(!tls.checksHost && { checkServerIdentity: () => undefined }),
          }
        : false,
      sslnegotiation: 'postgres',
      client_encoding: 'utf8',
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      types: { getTypeParser: () => (text: string) => text },
    });
  }

  /** Takes the place of the driver's own, which would add PGOPTIONS and PGREPLICATION. */
  getStartupConf(): Record<string, string> {
    const { user, dbname = user } = this.login;
    return { user, database: dbname, application_name: 'sluice', client_encoding: 'UTF8' };
  }

  /** A server notices a closed connection only when it next writes to it, which a long query may not do for hours. */
  cancelQuery(): Promise<void> {
    const socket = connect(this.login.port, this.socket.remoteAddress ?? this.login.host);
    socket.on('error', () => undefined).setTimeout(CANCEL_MS, () => socket.destroy());
    socket.resume().write(serialize.cancel(this.processID, this.secretKey));
    return new Promise((resolve) => socket.once('close', () => resolve()));
  }
}

export async function connectClient(login: Login, patience: AbortSignal): Promise<Client> {
  patience.throwIfAborted();
  const client = new Client(login);
  patience.addEventListener('abort', () => client.socket.destroy());
  try {
    // A failure also reaches whatever is waiting for the connection.
    await client.on('error', () => undefined).connect();
    return client;
  } catch (error) {
    client.socket.destroy();
    throw /does not support SSL/.test(String(error)) ? offersNoTls(login) : postgresError(login, error);
  }
}
