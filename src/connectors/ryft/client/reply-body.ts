import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { HttpReply } from './transport.js';

/** The body, or its first `most` bytes. */
export async function bytesOf(reply: HttpReply, most = Infinity): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply.body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > most) break;
  }
  return Buffer.concat(chunks, Math.min(size, most));
}

export async function jsonOf(url: string, reply: HttpReply): Promise<unknown> {
  return parseReply(url, (await bytesOf(reply)).toString());
}

export function parseReply(url: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw unexpectedReply(url);
  }
}

export function unexpectedReply(url: string): SluiceError {
  return new SluiceError(SqlState.fdwError, `${url} sent a reply that its API does not allow`, {
    hint: 'Check that the URL is that of the right service.',
  });
}
