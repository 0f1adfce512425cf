import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Sluice } from '../server/sluice.js';

const MOST_CONNECTIONS = 100;
const TIMEOUT_MS = 10_000;

/** The HTTP port for health, readiness and metrics. It opens before the server does, and closes after it. */
export class Monitor {
  sluice: Sluice | undefined;
  phase: 'starting' | 'ready' | 'stopping' = 'starting';
  private readonly server: Server = createServer({ requestTimeout: TIMEOUT_MS }, ({ url = '' }, response) => {
    const [status, body] = this.answer(url.replace(/\?.*/s, ''));
    response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }).end(body);
  });

  /** Gives the port. */
  async listen(host: string, port: number): Promise<number> {
    this.server.maxConnections = MOST_CONNECTIONS;
    await once(this.server.listen(port, host), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private answer(path: string): [status: number, body: string] {
    switch (path) {
      case '/health':
        return [200, 'ok\n'];
      case '/ready':
        return [this.phase === 'ready' ? 200 : 503, `${this.phase}\n`];
      case '/metrics':
        return this.sluice ? [200, this.sluice.metrics()] : [503, `${this.phase}\n`];
      default:
        return [404, 'There are /health, /ready and /metrics.\n'];
    }
  }
}
