import type { Stats } from 'node:fs';
import path from 'node:path';
import { ApiError } from '../api-error.js';
import type { Exchange } from '../http/exchange.js';
import { type Catalog, catalogAt, isCatalog, partLength } from '../storage/catalog.js';
import { statOf } from '../storage/home.js';
import { download } from './download.js';

/** Lists a folder or a catalog, or sends a file or a part of a catalog. */
export async function getFiles(exchange: Exchange): Promise<void> {
  const { home, parameters, prefix } = exchange;
  const catalogName = parameters.text('catalog');
  const file = parameters.text('file');
  const name = path.posix.join(prefix, parameters.text('dir') ?? '', catalogName ?? file ?? '');
  const place = await home.resolve(name);
  const stats = await statOf(place);
  if (stats?.isDirectory() && catalogName === undefined) return listFolder(exchange, name, place);
  if (!stats?.isFile()) throw new ApiError(404, `${name}: no such file or directory`);

  const catalog = catalogAt(place);
  if (catalog === undefined) {
    if (catalogName !== undefined)
      throw new ApiError(500, `${name} is not a catalog`, 'failed to open catalog');
    return download(exchange, place, [{ position: 0, length: stats.size }], stats.mtime);
  }
  if (catalogName === undefined || file === undefined) return listCatalog(exchange, name, catalog);
  const extents = catalog.extents.filter(({ part }) => part === file).sort((a, b) => a.offset - b.offset);
  if (extents.length === 0) throw new ApiError(404, `${file}: no such part in ${name}`);
  return download(exchange, place, extents, stats.mtime);
}

async function listFolder(
  { home, node, parameters, reply }: Exchange,
  name: string,
  folder: string,
): Promise<void> {
  const showsHidden = parameters.flag('hidden') ?? false;
  const entries = new Map<string, ReturnType<typeof detailsOf>>();
  for (const place of await home.entriesOf(folder, (entry) => showsHidden || !entry.startsWith('.'))) {
    const stats = await statOf(place);
    if (stats?.isFile() || stats?.isDirectory()) entries.set(path.basename(place), detailsOf(place, stats));
  }
  const named = (...types: string[]): string[] | undefined => {
    const names = [...entries].filter(([, { type }]) => types.includes(type)).map(([entry]) => entry);
    return names.length === 0 ? undefined : names;
  };
  return reply.json(200, {
    dir: name === '.' ? '/' : name,
    files: named('file', 'catalog'),
    folders: named('dir'),
    catalogs: named('catalog'),
    details: entries.size === 0 ? undefined : { [node.name]: Object.fromEntries(entries) },
  });
}

function detailsOf(
  place: string,
  stats: Stats,
): { type: string; length?: number; mtime: string; perm: string } {
  const bits = [...'rwxrwxrwx'].map((letter, index) => (stats.mode & (0o400 >> index) ? letter : '-'));
  return {
    type: stats.isDirectory() ? 'dir' : fileType(place),
    length: stats.isFile() && stats.size > 0 ? stats.size : undefined,
    mtime: stats.mtime.toISOString().replace(/\.\d+/, ''),
    perm: (stats.isDirectory() ? 'd' : '-') + bits.join(''),
  };
}

/** A file that is unreadable, or has just gone, must not fail the listing of the others. */
function fileType(place: string): 'file' | 'catalog' {
  try {
    return isCatalog(place) ? 'catalog' : 'file';
  } catch {
    return 'file';
  }
}

function listCatalog({ node, reply }: Exchange, name: string, catalog: Catalog): Promise<void> {
  const parts = [...new Set(catalog.extents.map(({ part }) => part))].sort();
  const details = parts.map(
    (part) => [part, { type: 'file', length: partLength(catalog, part) || undefined }] as const,
  );
  return reply.json(200, {
    catalog: name,
    files: parts,
    details: { [node.name]: Object.fromEntries(details) },
  });
}
