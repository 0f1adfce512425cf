import type { Agent } from 'undici';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { UNREACHABLE } from '../../api/connection-error.js';
import type { ConnectorContext } from '../../api/context.js';
import { readCertificates } from '../../api/read-option-file.js';
import type { RyftOptions } from '../ryft-options.js';

const CONNECT_TIMEOUT = 10_000;
/** A little more than a change waits for a busy file. */
const GRACE_AFTER_CANCEL = 12_000;
const CONNECTIONS_PER_NODE = 16;
const TIMEOUTS = ['UND_ERR_HEADERS_TIMEOUT', 'UND_ERR_BODY_TIMEOUT'];
const BREAKS = /^(?:UND_ERR_(?:SOCKET|RES_CONTENT_LENGTH_MISMATCH)|ECONNRESET|EPIPE|HPE_)/;

export type Parameters = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface HttpRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  /** A list repeats its parameter, and `undefined` leaves it out. */
  readonly parameters?: Parameters;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
}

/** The body must be read, to its end or not. It throws if it is cut short. */
export interface HttpReply {
  readonly status: number;
  readonly body: AsyncIterable<Buffer>;
}

/** One statement's HTTP connections. It follows no redirect, so a server cannot send credentials elsewhere. */
export class Transport {
  private constructor(
    private readonly agent: Agent,
    private readonly timeout: number,
    readonly signal: AbortSignal,
    /** The statement's signal, for work that outlives it. */
    private readonly cancellation?: AbortSignal,
  ) {}

  static async open(options: RyftOptions, context: ConnectorContext): Promise<Transport> {
    const { Agent } = await import('undici');
    const agent = new Agent({
      connections: CONNECTIONS_PER_NODE,
      headersTimeout: options.timeout,
      bodyTimeout: options.timeout,
      connect: {
        timeout: Math.min(options.timeout, CONNECT_TIMEOUT),
        ca: options.ca_file && (await readCertificates('ca_file', options.ca_file, context.localFiles)),
        rejectUnauthorized: !options.allow_self_signed,
      },
    });
    context.onEnd(() => agent.destroy());
    return new Transport(agent, options.timeout, context.signal);
  }

  /** The same connections for work that must outlive a cancellation, such as undoing a write. */
  detached(): Transport {
    return new Transport(
      this.agent,
      this.timeout,
      new AbortController().signal,
      this.cancellation ?? this.signal,
    );
  }

  async send(url: string, { method, path, parameters = {}, headers, body }: HttpRequest): Promise<HttpReply> {
    const target = new URL(url + path);
    for (const [name, values] of Object.entries(parameters)) {
      for (const value of [values ?? []].flat()) target.searchParams.append(name, String(value));
    }
    try {
      const reply = await this.agent.request({
        origin: target.origin,
        path: target.pathname + target.search,
        signal: this.cancellation ? graceAfter(this.cancellation) : this.signal,
        method,
        headers,
        body,
      });
      return { status: reply.statusCode, body: this.guarded(url, reply.body) };
    } catch (error) {
      throw this.failure(url, error);
    }
  }

  private async *guarded(url: string, body: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    try {
      yield* body;
    } catch (error) {
      throw this.failure(url, error);
    }
  }

  private failure(url: string, cause: unknown): unknown {
    if (this.signal.aborted) return this.signal.reason;
    if (cause instanceof SluiceError) return cause;
    const { code = '', message, name } = cause as NodeJS.ErrnoException;
    if (TIMEOUTS.includes(code)) {
      return new SluiceError(SqlState.connectionFailure, `${url} was silent for ${this.timeout} ms`, {
        hint: 'The option "timeout" sets how long to wait.',
        cause,
      });
    }
    if (BREAKS.test(code) || name === 'HTTPParserError') return cutShort(url, message);
    const hint = /CERT|SIGNATURE/.test(code)
      ? 'See the options "ca_file" and "allow_self_signed".'
      : undefined;
    return new SluiceError(
      SqlState.unableToConnect,
      `could not connect to ${url}: ${UNREACHABLE[code] ?? (message || code)}`,
      {
        hint,
        cause,
      },
    );
  }
}

/** Whoever has cancelled is not to wait long for a node that may be the reason. */
function graceAfter(cancellation: AbortSignal): AbortSignal {
  const grace = new AbortController();
  const begin = (): void =>
    void setTimeout(() => grace.abort(cancellation.reason), GRACE_AFTER_CANCEL).unref();
  if (cancellation.aborted) begin();
  else cancellation.addEventListener('abort', begin, { once: true });
  return grace.signal;
}

export function cutShort(url: string, how: string): SluiceError {
  return new SluiceError(SqlState.connectionFailure, `the reply of ${url} was cut short: ${how}`, {
    transient: true,
  });
}

/** Whether no answer came, as opposed to a refusal. */
export function isConnectionError(error: unknown): boolean {
  return (
    error instanceof SluiceError &&
    (error.code === SqlState.unableToConnect || error.code === SqlState.connectionFailure)
  );
}
