import type { LocalFiles } from '../../api/context.js';
import { readTlsFiles, type TlsFiles } from '../../api/read-tls-options.js';
import type { SqlOptions } from '../sql-options.js';

/** All that says where to connect and as whom. Tables with equal logins share their connections. */
export interface Login extends Pick<
  SqlOptions,
  'host' | 'port' | 'dbname' | 'user' | 'password' | 'timeout'
> {
  readonly tls?: TlsSettings;
}

export interface TlsSettings {
  readonly checksAuthority: boolean;
  readonly checksHost: boolean;
  readonly pems: TlsFiles;
}

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/i;

export async function loginOf(options: SqlOptions, files: LocalFiles): Promise<Login> {
  const { host, port, dbname, user, password, timeout } = options;
  return { host, port, dbname, user, password, timeout, tls: await tlsOf(options, files) };
}

async function tlsOf(options: SqlOptions, files: LocalFiles): Promise<TlsSettings | undefined> {
  const { host, ca_file, cert_file } = options;
  const isLocal = LOOPBACK.test(host) && !ca_file && !cert_file;
  const mode = options.sslmode ?? (isLocal ? 'disable' : 'verify-full');
  if (mode === 'disable') return undefined;
  const pems = await readTlsFiles(options, files);
  // As in libpq, authorities that are given are also heeded.
  return {
    checksAuthority: mode !== 'require' || Boolean(ca_file),
    checksHost: mode === 'verify-full',
    pems,
  };
}
