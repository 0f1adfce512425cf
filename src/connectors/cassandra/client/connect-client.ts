import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Client } from 'cassandra-driver';

/* The driver has no public way to end a handshake before its timeout, so these are its own insides. */

interface Connection {
  readonly netClient: Socket;
  openAsync(): Promise<void>;
  bindSocketListeners: (this: Connection) => void;
  clearAndInvokePending(): void;
}

interface ConnectionClass {
  readonly prototype: Connection;
  new (endpoint: string, version: null, options: unknown): Connection;
}

interface ControlConnection {
  readonly options: unknown;
  _createConnection(endpoint: string): Promise<Connection>;
}

let connectionClass: ConnectionClass | undefined;

/** Gives up when the signal fires. The driver would go on even after `shutdown`, and keep the process from ending. */
export async function connectClient(client: Client, signal: AbortSignal): Promise<void> {
  const Connection = (connectionClass ??= noticingHangUps());
  const control = (client as Client & { controlConnection: ControlConnection }).controlConnection;
  control._createConnection = async (endpoint) => {
    signal.throwIfAborted();
    const connection = new Connection(endpoint, null, control.options);
    const drop = (): void => void connection.netClient.destroy(new Error('the attempt was given up'));
    signal.addEventListener('abort', drop);
    try {
      await connection.openAsync();
      return connection;
    } catch (error) {
      connection.netClient.destroy();
      throw error;
    } finally {
      signal.removeEventListener('abort', drop);
    }
  };
  await client.connect().catch(async (error: unknown) => {
    await client.shutdown();
    throw error;
  });
}

/** The driver waits out its timeout for the answer of a node that has closed the socket during the handshake. */
function noticingHangUps(): ConnectionClass {
  const Connection = createRequire(import.meta.url)('cassandra-driver/lib/connection.js') as ConnectionClass;
  const { bindSocketListeners } = Connection.prototype;
  Connection.prototype.bindSocketListeners = function () {
    bindSocketListeners.call(this);
    this.netClient.once('close', () => this.clearAndInvokePending());
  };
  return Connection;
}
