import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { systemReason } from '../errors/system-reason.js';

export function readFlagFile(flag: string, file: string): Promise<Buffer> {
  return readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new SluiceError(SqlState.undefinedFile, `could not read ${flag} ${file}: ${systemReason(error)}`);
  });
}

export async function readTlsFlags(flags: {
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}): Promise<{ cert: Buffer; key: Buffer } | undefined> {
  const { tlsCert, tlsKey } = flags;
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) throw new Error('--tls-cert and --tls-key go together');
  const tls = {
    cert: await readFlagFile('--tls-cert', tlsCert),
    key: await readFlagFile('--tls-key', tlsKey),
  };
  try {
    createSecureContext(tls);
  } catch (error) {
    const { reason, message } = error as Error & { reason?: string };
    throw new Error(
      `${tlsCert} and ${tlsKey} are not a certificate and its unencrypted key in PEM: ${reason ?? message}`,
    );
  }
  return tls;
}

/** Editors on Windows save with a byte-order mark, and at times in UTF-16. */
export async function readInitFile(file: string): Promise<string> {
  const bytes = await readFlagFile('--init', file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    const sql = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!sql.includes('\0')) return sql;
  } catch {
    // It gets the same message as text with a NUL, where the parser would stop short.
  }
  throw new SluiceError(SqlState.characterNotInRepertoire, `${file} is not text in UTF-8`);
}
