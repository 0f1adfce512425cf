import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import { splitPath } from '../sources/file-pattern.js';
import { bytesOf, unexpectedReply } from './reply-body.js';
import type { RyftNode } from './ryft-node.js';

/** A plain file, or a part of a catalog. */
export interface FileAddress {
  readonly file: string;
  readonly catalog?: string;
}

export interface Entry {
  readonly name: string;
  readonly kind: 'file' | 'catalog' | 'folder';
  /** Unknown if the server gives no details. */
  readonly length?: number;
  readonly modified?: string;
  /** What the node calls itself. */
  readonly host?: string;
}

interface Listing {
  readonly files?: readonly string[];
  readonly catalogs?: readonly string[];
  readonly folders?: readonly string[];
  readonly details?: Record<string, Record<string, { length?: number; mtime?: string }>>;
}

/** What a folder or catalog holds on this node, hidden entries too. Undefined if it is missing. */
export async function listEntries(
  node: RyftNode,
  place: { readonly dir: string } | { readonly catalog: string },
): Promise<Entry[] | undefined> {
  const parameters = { ...place, hidden: true, local: true };
  const listing = await withRetries(
    () => node.json({ method: 'GET', path: '/files', parameters }),
    node.transport.signal,
  ).catch(absent);
  if (listing === undefined) return undefined;
  if (typeof listing !== 'object' || listing === null || Array.isArray(listing))
    throw unexpectedReply(node.url);

  const { files = [], catalogs = [], folders = [], details = {} } = listing as Listing;
  const detailsByName = new Map(Object.values(details).flatMap((ofNode) => Object.entries(ofNode)));
  const [host] = Object.keys(details);
  const fileEntry = (name: string): Entry => {
    const detail = detailsByName.get(name);
    const kind = catalogs.includes(name) ? 'catalog' : 'file';
    // A length of zero is left out.
    return { name, kind, length: detail && (detail.length ?? 0), modified: detail?.mtime, host };
  };
  return [
    ...[...new Set([...files, ...catalogs])].sort().map(fileEntry),
    ...folders.toSorted().map((name): Entry => ({ name, kind: 'folder' })),
  ];
}

export async function entryAt(node: RyftNode, path: string): Promise<Entry | undefined> {
  const { folder, name } = splitPath(path);
  return (await listEntries(node, { dir: folder }))?.find((entry) => entry.name === name);
}

/** Up to `size` bytes from `start`, which must lie within the file. */
export function readBytes(
  node: RyftNode,
  address: FileAddress,
  start: number,
  size: number,
): Promise<Buffer> {
  return withRetries(async () => {
    const reply = await node.call({
      method: 'GET',
      path: '/files',
      parameters: { ...address, local: true },
      headers: { range: `bytes=${start}-${start + size - 1}` },
    });
    return reply.status === 206 ? bytesOf(reply, size) : (await bytesOf(reply, start + size)).subarray(start);
  }, node.transport.signal);
}

export async function* download(node: RyftNode, address: FileAddress): AsyncIterable<Buffer> {
  yield* (await node.call({ method: 'GET', path: '/files', parameters: { ...address, local: true } })).body;
}

function absent(error: unknown): undefined {
  if (error instanceof SluiceError && error.code === SqlState.undefinedFile) return undefined;
  throw error;
}
