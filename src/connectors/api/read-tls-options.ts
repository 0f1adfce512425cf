import { isIP } from 'node:net';
import { createSecureContext, type ConnectionOptions } from 'node:tls';
import type { LocalFiles } from './context.js';
import { invalidOption } from './invalid-option.js';
import { readCertificates, readOptionFile } from './read-option-file.js';

interface TlsOptions {
  /** The name or address that the server's certificate must have. */
  readonly host: string;
  readonly ca_file?: string;
  readonly cert_file?: string;
  readonly key_file?: string;
  readonly passphrase?: string;
}

export type TlsFiles = Partial<Record<'ca' | 'cert' | 'key' | 'passphrase', string>>;

export async function readTlsOptions(options: TlsOptions, files: LocalFiles): Promise<ConnectionOptions> {
  const { host } = options;
  const secureContext = createSecureContext(await readTlsFiles(options, files));
  return { secureContext, host, servername: isIP(host) ? undefined : host };
}

/** The files' texts, for a driver that makes its own context of them. */
export async function readTlsFiles(options: TlsOptions, files: LocalFiles): Promise<TlsFiles> {
  const { ca_file, cert_file, key_file, passphrase } = options;
  if (key_file && !cert_file) throw invalidOption('key_file', 'needs "cert_file"');
  const ca = ca_file && (await readCertificates('ca_file', ca_file, files));
  const cert = cert_file && (await readCertificates('cert_file', cert_file, files));
  const key = key_file ? await readOptionFile('key_file', key_file, files) : cert;
  try {
    if (cert) createSecureContext({ cert, key, passphrase });
    return { ca, cert, key, passphrase };
  } catch (error) {
    throw invalidOption(
      key_file ? 'key_file' : 'cert_file',
      `holds no usable key for the certificate (${(error as { reason?: string }).reason})`,
      'An encrypted key needs the option "passphrase".',
    );
  }
}
