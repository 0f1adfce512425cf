import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import type { Session, SessionHost } from '../session/contract.js';
import { Channel } from './channel.js';
import { CommandLoop } from './command-loop.js';
import { logIn } from './login/log-in.js';
import { tlsIdentity, type TlsIdentity } from './login/tls-identity.js';
import { WireClient } from './wire-client.js';

export interface WireOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** In PEM. With these, a client that asks for TLS gets it. */
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
  /** Hears of the server's own faults, not of what a client does wrong. */
  onError(error: unknown): void;
}

const KEEP_ALIVE_MS = 60_000;

/** Serves a host's sessions over the PostgreSQL protocol. */
export class WireServer {
  readonly port: number;
  private readonly connections = new Map<Channel, Promise<void>>();

  private constructor(
    private readonly server: Server,
    private readonly host: SessionHost,
    private readonly options: WireOptions,
    private readonly tls: TlsIdentity | undefined,
  ) {
    this.port = (server.address() as AddressInfo).port;
    server.on('connection', (socket) => this.accept(socket));
    server.on('error', (error) => options.onError(error));
  }

  static async listen(host: SessionHost, options: WireOptions): Promise<WireServer> {
    const tls = options.tls && tlsIdentity(options.tls);
    const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    await once(server.listen(options.port, options.host), 'listening');
    return new WireServer(server, host, options, tls);
  }

  /** Drops every client, and resolves when their sessions are closed. */
  async close(): Promise<void> {
    this.server.close();
    const reason = new SluiceError(
      SqlState.adminShutdown,
      'terminating connection due to administrator command',
    );
    for (const channel of this.connections.keys()) channel.close(reason);
    await Promise.all(this.connections.values());
  }

  private accept(socket: Socket): void {
    const channel = new Channel(socket);
    const served = this.serve(channel, socket)
      .catch((error: unknown) => this.options.onError(error))
      .finally(() => this.connections.delete(channel));
    this.connections.set(channel, served);
  }

  private async serve(channel: Channel, { remoteAddress, remotePort }: Socket): Promise<void> {
    let session: Session | undefined;
    try {
      const startup = await logIn(channel, this.host, this.tls);
      if (!startup) return;
      const client = new WireClient(channel);
      session = await this.host.open({ ...startup, address: remoteAddress, port: remotePort }, client);
      const commands = new CommandLoop(channel, client, session, (thrown) => this.explain(thrown));
      // The loop may be deep in a statement when the client goes. Closing the session is what stops it.
      await Promise.race([commands.run(), channel.closed]);
    } catch (thrown) {
      channel.close(this.explain(thrown));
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
