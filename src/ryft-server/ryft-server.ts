import { once } from 'node:events';
import { mkdir, realpath } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { messageOf } from './api-error.js';
import { Authenticator, type RyftUser } from './http/authenticator.js';
import { type Readings, STRICT_READINGS } from './readings.js';
import { answer, type Site } from './router.js';
import { SearchPool } from './search/search-pool.js';
import { FileLocks } from './storage/file-locks.js';
import { Home, statOf } from './storage/home.js';
import { Lifetimes } from './storage/lifetimes.js';

export type { RyftUser };

export interface RyftServerOptions {
  /** The folder to serve, which must exist. */
  readonly root: string;
  /** By default 127.0.0.1. */
  readonly host?: string;
  /** 0 picks a free port. */
  readonly port: number;
  /** The `host` of results and replies. By default the machine's name. */
  readonly nodeName?: string;
  /** Turns login on. */
  readonly users?: readonly RyftUser[];
  /** By default an hour. */
  readonly tokenLifetimeMs?: number;
  /** Turns HTTPS on. Both are PEM. */
  readonly tls?: { readonly cert: string | Buffer; readonly key: string | Buffer };
  /** Switches that are left out are strict. */
  readonly readings?: Partial<Readings>;
  /** How long a regular expression may spend on one block of a file. By default 10 seconds. */
  readonly regexTimeoutMs?: number;
  /** Hears of each request as it arrives. The URL is its path and query, still encoded. */
  readonly onRequest?: (entry: { readonly method: string; readonly url: string }) => void;
}

/** The real server takes a megabyte, and long queries travel in the URL. */
const LONGEST_HEADER = 1024 * 1024;

/** Ryft's REST API over a folder, with the searching done in software. */
export class RyftServer {
  readonly url: string;
  readonly port: number;
  private readonly answers = new Set<Promise<void>>();

  static async listen(options: RyftServerOptions): Promise<RyftServer> {
    const server = httpServer(options);
    const site = await siteOf(options);
    try {
      await once(server.listen(options.port, options.host ?? '127.0.0.1'), 'listening');
    } catch (error) {
      site.node.lifetimes.close();
      throw error;
    }
    return new RyftServer(server, site, options);
  }

  private constructor(
    private readonly server: http.Server | https.Server,
    private readonly site: Site,
    { tls, onRequest }: RyftServerOptions,
  ) {
    const { address, port } = server.address() as AddressInfo;
    this.port = port;
    this.url = `${tls ? 'https' : 'http'}://${isIPv6(address) ? `[${address}]` : address}:${port}`;
    server.on('request', (request: http.IncomingMessage, response: http.ServerResponse) => {
      onRequest?.({ method: request.method ?? '', url: request.url ?? '' });
      const answered = answer(site, request, response).finally(() => this.answers.delete(answered));
      this.answers.add(answered);
    });
  }

  /** Cuts the requests that are under way. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await Promise.all([closed, ...this.answers]);
    this.site.node.lifetimes.close();
    await this.site.node.pool.close();
  }
}

function httpServer({ tls }: RyftServerOptions): http.Server | https.Server {
  const settings = { maxHeaderSize: LONGEST_HEADER, requestTimeout: 0, keepAliveTimeout: 120_000 };
  if (tls === undefined) return http.createServer(settings);
  try {
    return https.createServer({ ...settings, ...tls });
  } catch (error) {
    throw new Error(`the TLS certificate or key is not usable: ${messageOf(error)}`);
  }
}

async function siteOf(options: RyftServerOptions): Promise<Site> {
  const { users, tokenLifetimeMs = 3_600_000, regexTimeoutMs = 10_000 } = options;
  if (!(await statOf(options.root))?.isDirectory())
    throw new Error(`the root ${options.root} is not a folder`);
  const root = new Home(await realpath(options.root));
  const homes = new Map<RyftUser | undefined, Home>();
  for (const user of users ?? []) {
    const folder = await root.resolve(user.home ?? '');
    await mkdir(folder, { recursive: true });
    homes.set(user, new Home(await realpath(folder)));
  }
  return {
    node: {
      name: options.nodeName ?? hostname(),
      readings: { ...STRICT_READINGS, ...options.readings },
      pool: new SearchPool(regexTimeoutMs),
      locks: new FileLocks(),
      lifetimes: new Lifetimes(root.folder),
    },
    authenticator: users && new Authenticator(users, tokenLifetimeMs),
    homeOf: (user) => homes.get(user) ?? root,
  };
}
