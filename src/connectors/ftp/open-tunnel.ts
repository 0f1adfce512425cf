import { request } from 'node:http';
import { isIPv6, type Socket } from 'node:net';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { connectionError } from '../api/connection-error.js';
import { basicAuthorization } from '../web/basic-authorization.js';
import { refusal } from '../web/refusal.js';
import type { FtpOptions } from './ftp-options.js';

/** A connection to `port` of the FTP server, made by an HTTP proxy. */
export function openTunnel(proxy: URL, port: number, options: FtpOptions): Promise<Socket> {
  const { host, timeout, proxy_user, proxy_password = '' } = options;
  const path = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const login = proxy_user && { 'proxy-authorization': basicAuthorization(proxy_user, proxy_password) };
  return new Promise((resolve, reject) => {
    const attempt = request(proxy, {
      method: 'CONNECT',
      path,
      headers: { host: path, ...login },
      timeout,
      agent: false,
    });
    attempt.on('timeout', () =>
      attempt.destroy(
        new SluiceError(SqlState.unableToConnect, `proxy ${proxy.host} was silent for too long`),
      ),
    );
    attempt.on('error', (error) => reject(connectionError(`proxy ${proxy.host}`, error)));
    attempt.on('connect', ({ statusCode = 0 }, socket, early) => {
      if (statusCode === 200) {
        socket.setTimeout(0).unshift(early);
        return resolve(socket);
      }
      socket.destroy();
      const state = [401, 407].includes(statusCode) ? SqlState.invalidPassword : SqlState.unableToConnect;
      reject(refusal(`reach ${path} through proxy ${proxy.host}`, statusCode, { state }));
    });
    attempt.end();
  });
}
