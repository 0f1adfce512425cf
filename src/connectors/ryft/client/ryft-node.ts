import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { RyftOptions } from '../ryft-options.js';
import { bytesOf, jsonOf, unexpectedReply } from './reply-body.js';
import type { HttpReply, HttpRequest, Transport } from './transport.js';

const ERROR_BODY_SIZE = 8192;
/** Ryft has none of these itself. They come from a proxy before it, and may pass. */
const GATEWAY_FAILURES = [408, 429, 502, 503, 504];

type Login = Pick<RyftOptions, 'user' | 'password' | 'auth'>;

/** One Ryft REST server, logged in to on first use. */
export class RyftNode {
  private token: Promise<string> | undefined;

  constructor(
    readonly url: string,
    readonly login: Login,
    readonly transport: Transport,
  ) {}

  /** The same node for work that must outlive a cancellation. */
  detached(): RyftNode {
    return new RyftNode(this.url, this.login, this.transport.detached());
  }

  /** Rejects any reply but a success. */
  async call(request: HttpRequest): Promise<HttpReply> {
    const hadToken = this.token !== undefined;
    let reply = await this.send(request);
    if (reply.status === 401 && hadToken) {
      // A token may expire during a long statement.
      await bytesOf(reply, ERROR_BODY_SIZE);
      this.token = undefined;
      reply = await this.send(request);
    }
    return this.accepted(reply);
  }

  async json(request: HttpRequest): Promise<unknown> {
    return jsonOf(this.url, await this.call(request));
  }

  private async send(request: HttpRequest): Promise<HttpReply> {
    const headers = { accept: 'application/json', ...request.headers, ...(await this.authorization()) };
    return this.transport.send(this.url, { ...request, headers });
  }

  private async authorization(): Promise<{ authorization?: string }> {
    const { user, password = '', auth } = this.login;
    if (user === undefined) return {};
    if (auth === 'basic') {
      return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
    }
    this.token ??= this.logIn(user, password).catch((error: unknown) => {
      this.token = undefined;
      throw error;
    });
    return { authorization: `Bearer ${await this.token}` };
  }

  private async logIn(username: string, password: string): Promise<string> {
    const reply = await this.transport.send(this.url, {
      method: 'POST',
      path: '/login',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ username, password }),
    });
    if (reply.status === 404) {
      await bytesOf(reply, ERROR_BODY_SIZE);
      throw new SluiceError(SqlState.invalidAuthorizationSpecification, `${this.url} offers no JWT login`);
    }
    const body = (await jsonOf(this.url, await this.accepted(reply))) as { token?: unknown } | null;
    if (typeof body?.token !== 'string') throw unexpectedReply(this.url);
    return body.token;
  }

  private async accepted(reply: HttpReply): Promise<HttpReply> {
    const { status } = reply;
    if (status >= 200 && status < 300) return reply;
    const explanation = explanationOf((await bytesOf(reply, ERROR_BODY_SIZE)).toString());
    if (status === 401) {
      const { user } = this.login;
      const problem = user === undefined ? 'requires a login' : `refused the login of user "${user}"`;
      throw new SluiceError(SqlState.invalidPassword, `${this.url} ${problem}`, {
        hint: 'Check the options "user" and "password".',
      });
    }
    const isRedirect = status >= 300 && status < 400;
    const cause = isRedirect ? ': redirects are not followed' : explanation;
    throw new SluiceError(stateOf(status), `${this.url} answered with status ${status}${cause}`, {
      transient: GATEWAY_FAILURES.includes(status),
    });
  }
}

function stateOf(status: number): string {
  if (GATEWAY_FAILURES.includes(status)) return SqlState.connectionFailure;
  if (status === 403) return SqlState.insufficientPrivilege;
  return status === 404 ? SqlState.undefinedFile : SqlState.fdwError;
}

function explanationOf(body: string): string {
  try {
    const { message, details } = JSON.parse(body) as { message?: string; details?: string };
    return message ? `: ${message}${details ? ` (${details})` : ''}` : '';
  } catch {
    return '';
  }
}
