import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Agent } from 'undici';
import { connectionError } from '../api/connection-error.js';
import type { ConnectorContext } from '../api/context.js';
import { readCertificates } from '../api/read-option-file.js';
import type { EncodedFile } from '../api/table-connector.js';
import { requestWithNode } from './request-with-node.js';
import type { WebOptions } from './web-options.js';

const CONNECTIONS_PER_HOST = 16;

export interface WebRequest {
  readonly method: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';
  readonly origin: string;
  /** With the query. It is sent as it is, since `..` and `//` are ordinary parts of an object's key. */
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | EncodedFile;
}

/** One of `body`, `text` and `discard` must be used. The first two throw if the body is cut short. */
export interface WebReply {
  readonly status: number;
  readonly ok: boolean;
  readonly body: AsyncIterable<Uint8Array>;
  header(name: string): string | undefined;
  text(): Promise<string>;
  discard(): Promise<void>;
}

/** One statement's HTTP connections. It follows no redirect, so a server cannot send credentials elsewhere. */
export class WebClient {
  private agent?: Promise<Agent>;

  constructor(
    private readonly options: WebOptions,
    private readonly context: ConnectorContext,
  ) {
    context.signal.addEventListener('abort', () => void this.close(), { once: true });
    context.onEnd(() => this.close());
  }

  async send({ body, headers, ...request }: WebRequest): Promise<WebReply> {
    // A write that is cancelled must still be able to take back its files.
    if (request.method !== 'DELETE') this.context.signal.throwIfAborted();
    const agent = await (this.agent ??= this.open());
    const content = typeof body === 'object' ? contentOf(body, headers) : { body, headers };
    const reply = await agent.request({ ...request, ...content }).catch((error: unknown) => {
      throw connectionError(request.origin, error);
    });
    return replyOf(request.origin, reply, () => reply.body.dump());
  }

  /** For a server that answers `100 Continue` without being asked. */
  async upload({ origin, method, path, headers }: WebRequest, file: EncodedFile): Promise<WebReply> {
    const { body, ...content } = contentOf(file, headers);
    const settings = {
      ca: await this.authorities(),
      timeout: this.options.timeout,
      signal: this.context.signal,
    };
    const reply = await requestWithNode(origin, { method, path, ...content, ...settings }, body).catch(
      (error: unknown) => {
        throw connectionError(origin, error);
      },
    );
    const { statusCode = 0 } = reply;
    return replyOf(origin, { statusCode, headers: reply.headers, body: reply }, () =>
      Promise.resolve(void reply.destroy()),
    );
  }

  private async open(): Promise<Agent> {
    const { Agent } = await import('undici');
    const { timeout } = this.options;
    return new Agent({
      connections: CONNECTIONS_PER_HOST,
      headersTimeout: timeout,
      bodyTimeout: timeout,
      connect: { timeout, ca: await this.authorities() },
    });
  }

  private async authorities(): Promise<string | undefined> {
    const { ca_file } = this.options;
    return ca_file && readCertificates('ca_file', ca_file, this.context.localFiles);
  }

  private async close(): Promise<void> {
    const { agent } = this;
    this.agent = undefined;
    // If it could not be opened, the request that needed it has said so.
    await (await agent?.catch(() => undefined))?.destroy();
  }
}

export function targetOf({ origin, pathname, search }: URL): Pick<WebRequest, 'origin' | 'path'> {
  return { origin, path: pathname + search };
}

function contentOf(
  file: EncodedFile,
  headers: WebRequest['headers'],
): { body: Readable; headers: Record<string, string> } {
  return { body: Readable.from(file.open()), headers: { ...headers, 'content-length': String(file.size) } };
}

function replyOf(
  origin: string,
  { statusCode, headers, body }: { statusCode: number; headers: IncomingHttpHeaders; body: Readable },
  discard: () => Promise<void>,
): WebReply {
  const bytes = guarded(origin, body);
  return {
    status: statusCode,
    ok: statusCode < 300,
    body: bytes,
    header: (name) => headers[name]?.toString(),
    text: () => text(bytes),
    discard,
  };
}

async function* guarded(origin: string, body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* body;
  } catch (error) {
    throw connectionError(origin, error);
  }
}
