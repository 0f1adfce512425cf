import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import path from 'node:path';
import { ApiError, messageOf } from '../api-error.js';
import type { Exchange } from '../http/exchange.js';
import { malformed } from '../http/parameters.js';
import { isCatalog, renamePart } from '../storage/catalog.js';

type Kind = 'file' | 'directory' | 'catalog';

/** Renames a file, a folder, a catalog or a part of a catalog. It never replaces anything. */
export async function renameFiles({ node, home, parameters, prefix, reply }: Exchange): Promise<void> {
  const [newName, file, dir, catalog] = ['new', 'file', 'dir', 'catalog'].map((key) => parameters.text(key));
  if (newName === undefined) throw malformed('no new name provided');
  const oldName = catalog ?? dir ?? file;
  if (oldName === undefined) throw new ApiError(400, 'missing source filename');
  const kind = catalog !== undefined ? 'catalog' : dir !== undefined ? 'directory' : 'file';
  const part = kind === 'catalog' ? file : undefined;
  const name = path.posix.join(prefix, oldName);
  const source = await home.resolve(name);
  const target = part === undefined ? await home.resolve(path.posix.join(prefix, newName)) : source;
  if (kind !== 'directory' && extensionOf(source) !== extensionOf(target)) {
    throw new ApiError(400, `changing the ${kind} extension is not allowed`);
  }
  // Synchronous from here on, so that of two renames to one name only the first succeeds.
  try {
    if (!existsSync(source) || home.nameOf(source) === '')
      throw new Error(`${name}: no such file or directory`);
    if (!isOfKind(source, kind)) throw new Error(`${name} is not a ${kind}`);
    if (part !== undefined) renamePart(source, part, newName);
    else if (existsSync(target)) throw new Error(`${newName} already exists`);
    else move(source, target);
  } catch (error) {
    throw new ApiError(500, messageOf(error), 'failed to RENAME files');
  }
  return reply.json(200, [{ details: { [part ?? name]: 'OK' }, host: node.name }]);
}

/** Unlike `path.extname`, and like Ryft, this takes all of `.json` for an extension. */
function extensionOf(place: string): string {
  return /\.[^.]*$/.exec(path.basename(place))?.[0] ?? '';
}

function isOfKind(place: string, kind: Kind): boolean {
  const stats = statSync(place);
  return kind === 'directory' ? stats.isDirectory() : stats.isFile() && (kind === 'file' || isCatalog(place));
}

function move(source: string, target: string): void {
  mkdirSync(path.dirname(target), { recursive: true });
  renameSync(source, target);
}
