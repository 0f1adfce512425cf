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

/** The factory of transports is global, so the signal reaches one among the options. */
type Options = ConnectionOptions & { readonly unwanted?: AbortSignal };

/** The driver's own leaves its socket open if a handshake times out, which also keeps the process from ending. */
class ClosingTransport extends NodeTransport {
  override async dial({ hostname, port }: Address): Promise<Socket> {
    this.socket = createConnection({ host: hostname, port, noDelay: true });
    const { socket } = this;
    const drop = (): void =>
      void socket.on('error', () => undefined).destroy(new Error('the attempt was given up'));
    (this.options as Options).unwanted?.addEventListener('abort', drop);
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

export function connect(options: Options): Promise<NatsConnection> {
  setTransportFactory({ factory: () => new ClosingTransport() });
  return NatsConnectionImpl.connect(options);
}
