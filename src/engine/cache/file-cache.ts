import { rename, rm, stat } from 'node:fs/promises';
import { unlessAborted } from '../../connectors/api/unless-aborted.js';
import type { SpoolFolder } from '../spool.js';

/** What `sluice.cache` shows of a file. */
export interface CachedFile {
  readonly slot: string;
  readonly form: 'download' | 'decoded';
  readonly bytes: number;
  readonly hits: number;
  readonly lastUsed: Date;
}

type Label = Pick<CachedFile, 'slot' | 'form'>;

interface Entry extends CachedFile {
  readonly path: string;
  hits: number;
  lastUsed: Date;
  holders: number;
}

/**
 * Files that outlast a statement, up to a total size. Those that were used longest ago go first. A file stays for as long
 * as the folder of a statement that has asked for it, so the limit can be passed while statements run.
 */
export class FileCache {
  /** In the order of their last use. */
  private readonly entries = new Map<string, Entry>();
  private readonly making = new Map<string, Promise<unknown>>();
  private size = 0;

  constructor(
    private readonly home: SpoolFolder,
    readonly limit: number,
  ) {}

  has(key: string): boolean {
    return this.entries.has(key);
  }

  /** The file's path, if it is there. */
  take(key: string, holder: SpoolFolder): string | undefined {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    entry.hits++;
    return this.hold(key, entry, holder);
  }

  /** Takes the file, or else has `make` write it, and keeps that. Of several who want one key, only one makes it. */
  async obtain(
    key: string,
    label: Label,
    holder: SpoolFolder,
    signal: AbortSignal,
    make: () => Promise<string>,
  ): Promise<string> {
    // Another's failure, which may be its cancellation, is not this caller's.
    for (let other; (other = this.making.get(key));) {
      signal.throwIfAborted();
      await unlessAborted(Promise.allSettled([other]), signal);
    }
    const kept = this.take(key, holder);
    if (kept !== undefined) return kept;
    const made = make()
      .then((path) => this.add(key, label, path, holder))
      .finally(() => this.making.delete(key));
    this.making.set(key, made);
    return made;
  }

  files(): CachedFile[] {
    return [...this.entries.values()];
  }

  private async add(key: string, label: Label, made: string, holder: SpoolFolder): Promise<string> {
    const { size: bytes } = await stat(made);
    if (bytes > this.limit) return made;
    const path = await this.home.newPath();
    await rename(made, path);
    this.size += bytes;
    this.hold(key, { ...label, path, bytes, hits: 0, lastUsed: new Date(), holders: 0 }, holder);
    this.evict();
    // What the cache holds beyond its limit, for the statement's sake, still counts against the spool.
    if (this.size <= this.limit) holder.release(made);
    return path;
  }

  private hold(key: string, entry: Entry, holder: SpoolFolder): string {
    this.entries.delete(key);
    this.entries.set(key, entry);
    entry.lastUsed = new Date();
    entry.holders++;
    holder.onRemove(() => {
      entry.holders--;
      if (entry.holders === 0 && this.size > this.limit) this.drop(key, entry);
    });
    return entry.path;
  }

  private evict(): void {
    for (const [key, entry] of this.entries) {
      if (this.size <= this.limit) return;
      if (entry.holders === 0) this.drop(key, entry);
    }
  }

  private drop(key: string, { path, bytes }: Entry): void {
    this.entries.delete(key);
    this.size -= bytes;
    // What cannot be removed now goes with the spool, at the next start.
    rm(path).catch(() => undefined);
  }
}
