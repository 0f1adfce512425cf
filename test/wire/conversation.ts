import { readdirSync, readFileSync } from 'node:fs';
import { serialize } from 'pg-protocol';
import { expect } from 'vitest';
import { summarize, type RawClient } from '../support/raw-client.js';

/*
 * The files in conversations/ hold what a client sends and what PostgreSQL answers:
 *
 *   # A title starts a conversation, on a new connection.
 *   > parse {"name":"s"} SELECT $1::int     a function of pg-protocol's `serialize`, its options, and any text
 *   < parseComplete                         a reply, as `summarize` writes it
 *
 * In options, a string such as "#00ff" stands for bytes.
 */

const FOLDER = new URL('conversations/', import.meta.url);

export const CONVERSATIONS = readdirSync(FOLDER).flatMap((file) =>
  readFileSync(new URL(file, FOLDER), 'utf8')
    .split(/^# /m)
    .slice(1)
    .map((text) => {
      const [title, ...lines] = text.split('\n').filter(Boolean);
      return [`${file.replace('.txt', '')}: ${title}`, lines] as const;
    }),
);

/** Sends each run of messages in one packet. A wrong reply fails at once, as a later one might never come. */
export async function expectConversation(client: RawClient, lines: readonly string[]): Promise<void> {
  let unsent: Buffer[] = [];
  for (const [index, line] of lines.entries()) {
    if (line.startsWith('> ')) {
      unsent.push(messageOf(line.slice(2)));
      continue;
    }
    client.send(...unsent);
    unsent = [];
    const reply = await client.next();
    const context = [...lines.slice(0, index).slice(-12), reply.message ?? ''].join('\n');
    expect(`< ${summarize(reply)}`, context).toBe(line);
  }
  client.send(...unsent, serialize.end());
  expect(summarize(await client.next())).toBe('closed');
}

export function messageOf(line: string): Buffer {
  const [, name, json, text = ''] = /^(\w+) ?(\{.*?\}(?= |$)|".*"$)? ?(.*)$/.exec(line) ?? [];
  const options = json && JSON.parse(json, (_, value) => withBytes(value));
  if (name === 'copyData') return serialize.copyData(Buffer.from(options));
  return serialize[name](name === 'parse' ? { ...options, text } : (options ?? text));
}

function withBytes(value: unknown): unknown {
  return typeof value === 'string' && value.startsWith('#') ? Buffer.from(value.slice(1), 'hex') : value;
}
