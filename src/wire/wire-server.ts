import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Session, SessionHost } from '../session/contract.js';
import { overLimit } from '../types/limits.js';
import { Channel } from './channel.js';
import { CommandLoop } from './command-loop.js';
import { FailedLogins } from './login/failed-logins.js';
import { logIn, type Gate } from './login/log-in.js';
import { allowsPlaintext, type PlaintextRule } from './login/plaintext.js';
import { tlsIdentity } from './login/tls-identity.js';
import { WireClient } from './wire-client.js';

export interface WireOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** In PEM. With these, a client that asks for TLS gets it. */
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
  /** By default `loopback`. */
  readonly plaintext?: PlaintextRule;
  /** Hears of the server's own faults, not of what a client does wrong. */
  onError(error: unknown): void;
}

interface Connection {
  served?: Promise<void>;
  /** Set once the client has logged in. */
  commands?: CommandLoop;
}

const KEEP_ALIVE_MS = 60_000;
/** Sockets beyond the limit on sessions: those that are logging in, or have come to cancel. */
const SPARE_SOCKETS = 200;

/** Serves a host's sessions over the PostgreSQL protocol. */
export class WireServer {
  readonly port: number;
  private readonly connections = new Map<Channel, Connection>();

  private constructor(
    private readonly server: Server,
    private readonly gate: Gate,
    private readonly options: WireOptions,
  ) {
    this.port = (server.address() as AddressInfo).port;
    server.on('connection', (socket) => this.accept(socket));
    server.on('error', (error) => options.onError(error));
  }

  static async listen(host: SessionHost, options: WireOptions): Promise<WireServer> {
    const { plaintext = 'loopback' } = options;
    const tls = options.tls && tlsIdentity(options.tls);
    const { address } = await lookup(options.host);
    if (!tls && !allowsPlaintext(plaintext, address)) {
      throw new SluiceError(SqlState.objectNotInPrerequisiteState, `listening on ${options.host} needs TLS`, {
        hint: 'Give --tls-cert and --tls-key, or do without by --plaintext anywhere.',
      });
    }
    const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    await once(server.listen(options.port, address), 'listening');
    return new WireServer(server, { host, tls, plaintext, failures: new FailedLogins(host.limits) }, options);
  }

  /**
   * Takes no more clients, and drops each as soon as it is between transactions, or else after `drainTime` milliseconds.
   * Resolves when their sessions are closed.
   */
  async close(drainTime = 0): Promise<void> {
    this.server.close();
    const reason = new SluiceError(
      SqlState.adminShutdown,
      'terminating connection due to administrator command',
    );
    for (const [channel, { commands }] of this.connections) {
      if (commands && drainTime > 0) commands.leaveWhenIdle(reason);
      else channel.close(reason);
    }
    const deadline = setTimeout(
      () => this.connections.forEach((_, channel) => channel.close(reason)),
      drainTime,
    );
    await Promise.all([...this.connections.values()].flatMap(({ served }) => served ?? []));
    clearTimeout(deadline);
  }

  private accept(socket: Socket): void {
    const { limits } = this.gate.host;
    const channel = new Channel(socket);
    if (this.connections.size >= limits.connections + SPARE_SOCKETS)
      return channel.close(
        overLimit('sorry, too many clients already', 'connections', limits, SqlState.tooManyConnections),
      );
    const connection: Connection = {};
    this.connections.set(channel, connection);
    connection.served = this.serve(channel, socket, connection)
      .catch((error: unknown) => this.options.onError(error))
      .finally(() => this.connections.delete(channel));
  }

  private async serve(channel: Channel, socket: Socket, connection: Connection): Promise<void> {
    const { host } = this.gate;
    const { remoteAddress: address = '', remotePort: port } = socket;
    let session: Session | undefined;
    try {
      const startup = await logIn(channel, address, this.gate);
      if (!startup) return;
      const client = new WireClient(channel, host.limits);
      session = await host.open({ ...startup, address, port }, client);
      connection.commands = new CommandLoop(channel, client, session, (thrown) => this.explain(thrown));
      // The loop may be deep in a statement when the client goes. Closing the session is what stops it.
      await Promise.race([connection.commands.run(), channel.closed]);
    } catch (thrown) {
      const error = this.explain(thrown);
      // A probe of the port, or psql before it asks for the password, just goes away.
      if (!session && error.code !== SqlState.connectionFailure) host.refused(address, error);
      channel.close(error);
    } finally {
      channel.close();
      await session?.close();
    }
  }

  private explain(thrown: unknown): SluiceError {
    const error = SluiceError.from(thrown);
    if (error.code === SqlState.internalError) this.options.onError(thrown);
    return error;
  }
}
