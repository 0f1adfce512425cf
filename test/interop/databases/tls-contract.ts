import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failure, type Subject } from './subject.js';

/** A key and its own certificate, in one PEM text. */
export function selfSigned(name: string) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}
    -addext subjectAltName=IP:127.0.0.1 -keyout -`;
  return execFileSync('openssl', request.split(/\s+/), { stdio: 'pipe', encoding: 'utf8' });
}

/** The server has `pem`, and trusts it as the certificate of the user `certified`. `isEncrypted` is a query for 1 or 0. */
export function testTls({ sluice, query, register }: Subject, pem: string, isEncrypted: string) {
  test('TLS checks the authority and the host, and can show a certificate', async () => {
    await writeFile(join(sluice.fileRoot, 'own.pem'), pem);
    await writeFile(join(sluice.fileRoot, 'other.pem'), selfSigned('other'));
    const encrypted = async (options: Record<string, string>) =>
      Number(await query(`TABLE ${await register({ query: isEncrypted, ...options })}`));
    expect(await encrypted({})).toBe(0);
    expect(await encrypted({ sslmode: 'require' })).toBe(1);
    expect(await encrypted({ ca_file: 'own.pem' })).toBe(1);
    expect(await encrypted({ ca_file: 'own.pem', host: 'localhost', sslmode: 'verify-ca' })).toBe(1);
    expect(await encrypted({ ca_file: 'own.pem', user: 'certified', cert_file: 'own.pem' })).toBe(1);
    for (const [options, message] of [
      [{ sslmode: 'verify-full' }, 'self-signed'],
      [{ ca_file: 'other.pem' }, 'self-signed'],
      [{ ca_file: 'own.pem', host: 'localhost' }, 'does not match'],
    ] as const)
      await expect(encrypted(options)).rejects.toMatchObject(failure('08001', message));
    await expect(encrypted({ ca_file: 'own.pem', user: 'certified' })).rejects.toMatchObject({
      code: expect.stringMatching(/^28/),
    });
  });
}
