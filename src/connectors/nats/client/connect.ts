import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import {
  NatsConnectionImpl,
  setTransportFactory,
  type ConnectionOptions,
  type NatsConnection,
} from '@nats-io/transport-node';
import { NodeTransport } from '@nats-io/transport-node/lib/node_transport.js';

interface Address {
  readonly hostname: string;
  readonly port: number;
}

/** The driver's own leaves its socket open if a handshake times out, which also keeps the process from ending. */
class ClosingTransport extends NodeTransport {
  override async dial({ hostname, port }: Address): Promise<Socket> {
    this.socket = createConnection({ host: hostname, port, noDelay: true });
    await once(this.socket, 'connect');
    return this.socket;
  }

  override async tlsFirst(address: Address): Promise<TLSSocket> {
    await this.dial(address);
    return super.tlsFirst(address);
  }

  override close(error?: Error): Promise<void> {
    if (!this.connected) this.discard();
    return super.close(error);
  }
}

export function connect(options: ConnectionOptions): Promise<NatsConnection> {
  setTransportFactory({ factory: () => new ClosingTransport() });
  return NatsConnectionImpl.connect(options);
}
