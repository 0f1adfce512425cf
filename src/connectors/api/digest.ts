import { createHash } from 'node:crypto';

/** In hexadecimal. */
export async function digest(bytes: AsyncIterable<Uint8Array>, algorithm = 'sha256'): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex');
}
