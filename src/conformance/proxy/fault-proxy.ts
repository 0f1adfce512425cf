import { once } from 'node:events';
import { createServer as createHttpServer, type IncomingMessage } from 'node:http';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Fault } from './fault.js';
import { passivePorts } from './passive-ports.js';
import { relayBytes, type Rewrite } from './relay-bytes.js';
import { relayRequest } from './relay-request.js';
import { Traffic } from './traffic.js';

const LOOPBACK = '127.0.0.1';
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true };

/**
 * `tcp` fits any protocol, also within TLS. `http` adds statuses and follows redirects to the host's other ports. `ftp`
 * follows passive data connections. `tunnel` is an HTTP proxy for `CONNECT` to any port of the host, as FTPS needs.
 */
export type Protocol = 'tcp' | 'http' | 'ftp' | 'tunnel';

/** Stands between a connector and its source, on loopback. One fault at a time covers all of its ports. */
export class FaultProxy {
  private traffic = new Traffic();
  private readonly ports = new Map<string, Promise<number>>();
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();

  constructor(private readonly protocol: Protocol) {}

  /** The port of 127.0.0.1 that leads to this one. */
  async port(port: number | string, host = LOOPBACK): Promise<string> {
    const key = `${host}:${port}`;
    if (!this.ports.has(key)) this.ports.set(key, this.listen(this.serverFor(host, Number(port))));
    return String(await this.ports.get(key));
  }

  /** The same URL by way of the proxy. It must name its port. */
  async url(url: string): Promise<string> {
    const { host, hostname, port } = new URL(url);
    return url.replace(host, `${LOOPBACK}:${await this.port(port, hostname)}`);
  }

  /** Replaces the fault, and counts anew. Connections that have stalled stay so. */
  arm(fault?: Fault): Traffic {
    return (this.traffic = new Traffic(fault));
  }

  close(): void {
    for (const server of this.servers) server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private serverFor(host: string, port: number, protocol = this.protocol): Server {
    switch (protocol) {
      case 'tcp':
        return createServer(SOCKET_OPTIONS, (client) => this.relay(client, host, port));
      case 'ftp': {
        const rewrite = passivePorts((passive) => this.listen(this.serverFor(host, passive, 'tcp')));
        return createServer(SOCKET_OPTIONS, (client) => this.relay(client, host, port, rewrite));
      }
      case 'tunnel':
        return createHttpServer().on('connect', ({ url = '' }: IncomingMessage, client: Socket) => {
          client.write('HTTP/1.1 200 OK\r\n\r\n');
          this.relay(client, host, Number(url.split(':').at(-1)));
        });
      case 'http': {
        const relocate = async (location: string): Promise<string> => {
          const to = URL.canParse(location) ? new URL(location) : undefined;
          if (!to?.port || ![host, 'localhost'].includes(to.hostname)) return location;
          return (await Promise.all(this.ports.values())).includes(Number(to.port))
            ? location
            : this.url(location);
        };
        return createHttpServer({ keepAliveTimeout: 0 }, (incoming, outgoing) => {
          relayRequest(incoming, outgoing, { host, port, relocate }, this.traffic).catch(() =>
            outgoing.destroy(),
          );
        });
      }
    }
  }

  private relay(client: Socket, host: string, port: number, rewrite?: Rewrite): void {
    const source = this.keep(connect({ host, port, ...SOCKET_OPTIONS }));
    void relayBytes(client, source, () => this.traffic, rewrite);
  }

  private async listen(server: Server): Promise<number> {
    this.servers.push(server.on('connection', (socket) => this.keep(socket)));
    await once(server.listen(0, LOOPBACK), 'listening');
    return (server.address() as AddressInfo).port;
  }

  /** A socket's failure shows at the other end of the relay, as it would without a proxy. */
  private keep(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket.on('error', () => undefined).once('close', () => this.sockets.delete(socket));
  }
}
