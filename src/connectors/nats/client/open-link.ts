import { createHash } from 'node:crypto';
import type { ConnectorContext, LocalFiles } from '../../api/context.js';
import { readTlsOptions } from '../../api/read-tls-options.js';
import { connectionOptions, type ConnectionOptions } from '../nats-options.js';
import { Link } from './link.js';
import { natsError } from './nats-error.js';
import { readLogin } from './read-login.js';

/** The connection that all statements with these options share. */
export function pooledLink(options: ConnectionOptions, context: ConnectorContext): Promise<Link> {
  const values = Object.keys(connectionOptions).map((name) => options[name as keyof ConnectionOptions]);
  return context.pooled({
    key: `nats ${createHash('sha256').update(JSON.stringify(values)).digest('hex')}`,
    open: (unwanted) => openLink(options, context.localFiles, unwanted),
    close: (link) => link.close(),
    isBroken: (link) => link.isBroken,
    idleMs: options.idle_timeout,
  });
}

/** To the first of the servers that lets it in. */
export async function openLink(
  options: ConnectionOptions,
  files: LocalFiles,
  unwanted?: AbortSignal,
): Promise<Link> {
  const [driver, { connect }] = await Promise.all([
    import('@nats-io/transport-node'),
    import('./connect.js'),
  ]);
  const login = await readLogin(options, files);
  const { ca_file, cert_file, key_file, tls_first, timeout } = options;
  let failure: unknown;
  for (const { protocol, host, hostname } of options.url) {
    const needsTls = protocol === 'tls:' || Boolean(ca_file ?? cert_file ?? key_file ?? tls_first);
    const trust =
      needsTls && (await readTlsOptions({ ...options, host: hostname.replace(/^\[|\]$/g, '') }, files));
    unwanted?.throwIfAborted();
    try {
      const connection = await connect({
        ...login,
        ...(trust && { tls: { ...trust, handshakeFirst: tls_first } as object }),
        servers: host,
        name: 'sluice',
        inboxPrefix: options.inbox_prefix,
        timeout,
        pingInterval: timeout,
        // The driver would hide a break, and with it the messages that were lost in it.
        reconnect: false,
        ignoreClusterUpdates: true,
        resolve: false,
        noAsyncTraces: true,
        unwanted,
      });
      return new Link(connection, driver, host, options);
    } catch (thrown) {
      failure = natsError(host, thrown);
    }
  }
  throw failure;
}
