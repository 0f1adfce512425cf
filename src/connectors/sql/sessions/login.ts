import { createSecureContext } from 'node:tls';
import type { LocalFiles } from '../../api/context.js';
import { invalidOption } from '../../api/invalid-option.js';
import { readCertificates, readOptionFile } from '../../api/read-option-file.js';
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
  readonly pems: { ca?: string; cert?: string; key?: string; passphrase?: string };
}

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/i;

export async function loginOf(options: SqlOptions, files: LocalFiles): Promise<Login> {
  const { host, port, dbname, user, password, timeout } = options;
  return { host, port, dbname, user, password, timeout, tls: await tlsOf(options, files) };
}

async function tlsOf(options: SqlOptions, files: LocalFiles): Promise<TlsSettings | undefined> {
  const { host, ca_file, cert_file, key_file, passphrase } = options;
  const isLocal = LOOPBACK.test(host) && !ca_file && !cert_file;
  const mode = options.sslmode ?? (isLocal ? 'disable' : 'verify-full');
  if (mode === 'disable') return undefined;
  if (key_file && !cert_file) throw invalidOption('key_file', 'needs "cert_file"');
  const ca = ca_file && (await readCertificates('ca_file', ca_file, files));
  const cert = cert_file && (await readCertificates('cert_file', cert_file, files));
  const key = key_file ? await readOptionFile('key_file', key_file, files) : cert;
  const pems = { ca, cert, key, passphrase };
  if (cert) assertUsable(pems, key_file ? 'key_file' : 'cert_file');
  // As in libpq, authorities that are given are also heeded.
  return { checksAuthority: mode !== 'require' || Boolean(ca), checksHost: mode === 'verify-full', pems };
}

function assertUsable(pems: TlsSettings['pems'], option: string): void {
  try {
    createSecureContext(pems);
  } catch (error) {
    throw invalidOption(
      option,
      `holds no usable key for the certificate (${(error as { reason?: string }).reason})`,
      'An encrypted key needs the option "passphrase".',
    );
  }
}
