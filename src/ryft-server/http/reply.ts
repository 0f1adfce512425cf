import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';

type Body = Iterable<string | Buffer> | AsyncIterable<string | Buffer>;

export const JSON_TYPE = { 'Content-Type': 'application/json; charset=utf-8' };

/** Sends a response, gzipped if the client allows it, and no faster than the client reads. */
export class Reply {
  /** Aborts when the client goes before the response is complete. */
  readonly signal: AbortSignal;
  private readonly allowsGzip: boolean;

  constructor(
    request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    const controller = new AbortController();
    response.once('close', () => {
      if (!response.writableFinished) controller.abort();
    });
    this.signal = controller.signal;
    this.allowsGzip = /\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/i.test(
      String(request.headers['accept-encoding']),
    );
  }

  get hasBegun(): boolean {
    return this.response.headersSent;
  }

  json(status: number, value: unknown): Promise<void> {
    return this.send(status, JSON_TYPE, [`${JSON.stringify(value)}\n`]);
  }

  /** A body of stated length goes as it is, so that its length and ranges hold. */
  async send(status: number, headers: OutgoingHttpHeaders, body: Body): Promise<void> {
    const { response, signal } = this;
    if (!this.allowsGzip || 'Content-Length' in headers) {
      response.writeHead(status, headers);
      return pipeline(body, response, { signal });
    }
    response.writeHead(status, { ...headers, 'Content-Encoding': 'gzip', Vary: 'Accept-Encoding' });
    const gzip = createGzip({ level: constants.Z_BEST_SPEED, flush: constants.Z_SYNC_FLUSH });
    return pipeline(body, gzip, response, { signal });
  }

  /** Cuts the connection, so that what was sent cannot pass for a whole response. */
  cut(): void {
    this.response.destroy();
  }
}
