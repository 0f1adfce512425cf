import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ConnectorContext } from '../api/context.js';
import { basicAuthorization } from './basic-authorization.js';
import { basePath, encodePath } from './encode-path.js';
import { refusal } from './refusal.js';
import type { SiteOptions } from './site-options.js';
import { targetOf, WebClient, type WebReply } from './web-client.js';

const REDIRECTS = [301, 302, 303, 307, 308];
/** Successes whose body is not the file: it is still being made, or only a part has come. */
const INCOMPLETE = [202, 206];
const MAX_REDIRECTS = 10;

export interface Page extends WebReply {
  /** After redirects. */
  readonly url: URL;
}

/** A web server that is only read. Its login goes to no other origin, and its URLs' queries into no message. */
export class Site {
  private readonly client: WebClient;

  constructor(
    private readonly options: SiteOptions,
    context: ConnectorContext,
  ) {
    this.client = new WebClient(options, context);
  }

  /** A path beneath the option `url`, or if it is absolute, on the same server. It keeps that URL's query. */
  locate(path: string): URL {
    const url = new URL(this.options.url);
    if (path !== '') url.pathname = `${path.startsWith('/') ? '' : `${basePath(url)}/`}${encodePath(path)}`;
    return url;
  }

  /** Throws unless the server has it. */
  async get(url: URL): Promise<Page> {
    const page = await this.request('GET', url);
    if (page.ok && !INCOMPLETE.includes(page.status)) return page;
    await page.discard();
    throw refusal(`read ${shown(url)}`, page.status, { retryAfter: page.header('retry-after') });
  }

  /** The headers alone. Some servers refuse HEAD, and a signed URL holds for GET only. */
  async head(url: URL): Promise<Page> {
    const first = await this.request('HEAD', url);
    await first.discard();
    if (first.ok) return first;
    const page = await this.get(url);
    await page.discard();
    return page;
  }

  /** Where a page's link or redirect leads, if Sluice may go there. */
  follow(from: URL, link: string): URL {
    const to = URL.canParse(link, from.href) ? new URL(link, from) : undefined;
    const refuse = (problem: string, hint?: string): SluiceError =>
      new SluiceError(SqlState.unableToConnect, `${shown(from)} leads ${problem}`, { hint });
    if (!to || ![from.protocol, 'https:'].includes(to.protocol))
      throw refuse('to an address that is not https');
    if (to.hostname === this.options.url.hostname || this.options.redirects === 'any') return to;
    throw refuse(`to another host, ${to.hostname}`, `Set the option "redirects" to 'any' to go there.`);
  }

  private async request(method: 'GET' | 'HEAD', first: URL): Promise<Page> {
    for (let url = first, count = 0; count <= MAX_REDIRECTS; count++) {
      const headers = { 'user-agent': 'sluice', 'accept-encoding': 'identity', ...this.loginFor(url) };
      const reply = await this.client.send({ method, ...targetOf(url), headers });
      const location = reply.header('location');
      if (!REDIRECTS.includes(reply.status) || location === undefined) return { ...reply, url };
      await reply.discard();
      url = this.follow(url, location);
    }
    throw new SluiceError(SqlState.programLimitExceeded, `${shown(first)} redirects too often`);
  }

  private loginFor({ origin }: URL): Record<string, string> {
    const { url, user, password, token } = this.options;
    if (origin !== url.origin) return {};
    if (token !== undefined && password === undefined) return { authorization: `Bearer ${token}` };
    return (user ?? password) === undefined
      ? {}
      : { authorization: basicAuthorization(user ?? '', password ?? '') };
  }
}

export function shown({ origin, pathname }: URL): string {
  return origin + pathname;
}
