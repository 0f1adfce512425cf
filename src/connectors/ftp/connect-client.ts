import { connect as connectTls, TLSSocket, type ConnectionOptions } from 'node:tls';
import type { Client, FTPContext, FTPResponse } from 'basic-ftp';
import { LONGEST_TIMER_MS } from '../../types/length-of-time.js';
import { isFinal } from './ftp-error.js';
import type { FtpOptions } from './ftp-options.js';
import { openTunnel } from './open-tunnel.js';

export interface FtpSecurity {
  /** TLS from the first byte, instead of after `AUTH TLS`. */
  readonly isImplicit: boolean;
  readonly tls: ConnectionOptions;
}

/** Brings a client to where it can log in. With `security`, it never goes on without TLS. */
export async function connectClient(
  client: Client,
  options: FtpOptions,
  security?: FtpSecurity,
): Promise<void> {
  const { host, port, proxy } = options;
  const implicit = security?.isImplicit ? security.tls : undefined;
  if (proxy) await connectThrough(proxy, client, options, implicit);
  else await (implicit ? client.connectImplicitTLS(host, port, implicit) : client.connect(host, port));
  if (security && !implicit) await upgrade(client, security.tls, options.timeout);
}

/** basic-ftp times each command, but not the handshake after `AUTH TLS`. */
async function upgrade(client: Client, tls: ConnectionOptions, timeout: number): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error('Timeout (handshake)')), Math.min(timeout, LONGEST_TIMER_MS));
  });
  await Promise.race([client.useTLS(tls), silence]).finally(() => clearTimeout(timer));
}

/** basic-ftp knows no proxy, but takes any socket for its commands and for each transfer. */
async function connectThrough(
  proxy: URL,
  client: Client,
  options: FtpOptions,
  tls?: ConnectionOptions,
): Promise<void> {
  const { ftp } = client;
  client.prepareTransfer = async () => {
    const [reply, port] = await enterPassiveMode(ftp);
    const socket = await openTunnel(proxy, port, options);
    ftp.dataSocket =
      ftp.socket instanceof TLSSocket
        ? connectTls({
            ...ftp.tlsOptions,
            socket,
            session: ftp.tlsSessionStore ?? ftp.socket.getSession(),
          }).on('session', (session: Buffer) => (ftp.tlsSessionStore = session))
        : socket;
    return reply;
  };
  const socket = await openTunnel(proxy, options.port, options);
  ftp.socket = tls ? connectTls({ ...tls, socket }) : socket;
  ftp.tlsOptions = tls ?? {};
  await ftp.handle(undefined, (greeting, task) =>
    greeting instanceof Error ? task.reject(greeting) : task.resolve(greeting),
  );
}

/** The address in the reply is left aside: the server's own name is the one that the proxy knows. */
async function enterPassiveMode(ftp: FTPContext): Promise<[reply: FTPResponse, port: number]> {
  const reply = await ftp.request('EPSV').catch((error: unknown) => {
    if (isFinal(error)) return ftp.request('PASV');
    throw error;
  });
  const [, whole, high, low] = /[|!]{3}(\d+)[|!]|(?:\d+,){4}(\d+),(\d+)/.exec(reply.message) ?? [];
  const port = Number(whole ?? Number(high) * 256 + Number(low));
  if (port > 0) return [reply, port];
  throw new Error(`the server names no port for the transfer: ${reply.message}`);
}
