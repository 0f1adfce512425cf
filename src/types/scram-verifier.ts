import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { saslprep } from '@mongodb-js/saslprep';

/** What the server keeps of a password: enough to check a SCRAM-SHA-256 proof, and not enough to make one. */
export interface ScramVerifier {
  readonly iterations: number;
  readonly salt: Buffer;
  readonly storedKey: Buffer;
  readonly serverKey: Buffer;
}

export const ITERATIONS = 4096;
const FORMAT = /^SCRAM-SHA-256\$(\d+):([\w+/=]+)\$([\w+/=]+):([\w+/=]+)$/;

/** The verifier of `password`, in PostgreSQL's format. */
export function createVerifier(password: string): string {
  const salt = randomBytes(16);
  const salted = pbkdf2Sync(normalize(password), salt, ITERATIONS, 32, 'sha256');
  const key = (label: string): Buffer => createHmac('sha256', salted).update(label).digest();
  const storedKey = createHash('sha256').update(key('Client Key')).digest('base64');
  return `SCRAM-SHA-256$${ITERATIONS}:${salt.toString('base64')}$${storedKey}:${key('Server Key').toString('base64')}`;
}

export function parseVerifier(text: string): ScramVerifier | undefined {
  const [, iterations, ...keys] = FORMAT.exec(text) ?? [];
  const [salt, storedKey, serverKey] = keys.map((key) => Buffer.from(key, 'base64'));
  if (!salt || !storedKey || !serverKey) return undefined;
  return { iterations: Number(iterations), salt, storedKey, serverKey };
}

/** As in libpq, a password that SASLprep refuses is used as it is. */
function normalize(password: string): string {
  try {
    return saslprep(password);
  } catch {
    return password;
  }
}
