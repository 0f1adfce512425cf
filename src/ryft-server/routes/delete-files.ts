import { rm } from 'node:fs/promises';
import path from 'node:path';
import { messageOf } from '../api-error.js';
import type { Exchange } from '../http/exchange.js';

/** Deletes whatever the names and globs match, folders with all they hold. */
export async function deleteFiles({ node, home, parameters, prefix, reply }: Exchange): Promise<void> {
  const globs = parameters.list('file', 'dir', 'catalog').map((name) => path.posix.join(prefix, name));
  const places = new Set((await Promise.all(globs.map((glob) => home.expand(glob)))).flat());
  const outcomes = new Map<string, string>();
  for (const place of places) {
    const name = home.nameOf(place);
    if (name === '') outcomes.set('.', 'the home directory cannot be deleted');
    else outcomes.set(name, await rm(place, { recursive: true, force: true }).then(() => 'OK', messageOf));
  }
  const details = outcomes.size === 0 ? undefined : Object.fromEntries(outcomes);
  return reply.json(200, [{ details, host: node.name }]);
}
