import { createHash } from 'node:crypto';
import type { BytesPart } from '../../connectors/api/part.js';
import type { Database } from '../database.js';
import type { PartCache, Workspace } from '../parts/workspace.js';
import { decodePart } from './decode-part.js';
import { FileCache, type CachedFile } from './file-cache.js';

/** Slots whose uses are remembered. One that is forgotten is only decoded later than it could have been. */
const MOST_REMEMBERED = 100_000;

/**
 * Keeps each slot's bytes under its `cacheKey`, so never stale. A slot that is read again in the same way is decoded into
 * Parquet in the background. Both hold the whole slot, whatever the statement that brought it has asked for.
 */
export class SlotCache implements PartCache {
  private readonly files: FileCache;
  /** By the key of the decoded file. A slot is `busy` while it waits to be decoded, and stays so if that fails. */
  private readonly uses = new Map<string, 'seen' | 'busy'>();
  private readonly closing = new AbortController();
  private decoding: Promise<void> = Promise.resolve();

  constructor(
    private readonly database: Database,
    limit: number,
  ) {
    this.files = new FileCache(database.spool.folder(), limit);
  }

  bytes(
    key: string,
    part: BytesPart,
    { folder, signal }: Workspace,
    download: () => Promise<string>,
  ): Promise<string> {
    return this.files.obtain(key, { slot: part.name, form: 'download' }, folder, signal, download);
  }

  decoded(key: string, part: BytesPart, { folder }: Workspace): string | undefined {
    const { format, layout } = part;
    // The rows that are skipped have to be reported to each statement.
    if (!layout?.length || format.format === 'parquet' || format.on_error === 'skip') return undefined;
    if ((part.size ?? 0) > this.files.limit) return undefined;
    const reading = createHash('sha256')
      .update(JSON.stringify([key, format, layout]))
      .digest('hex');
    const path = this.files.take(reading, folder);
    if (path !== undefined) return path;

    const use = this.uses.get(reading);
    this.remember(reading, use ? 'busy' : 'seen');
    // Not before the statement has ended, whose cores it would take.
    if (use === 'seen')
      folder.onRemove(() => void (this.decoding = this.decoding.then(() => this.decode(key, reading, part))));
    return undefined;
  }

  contents(): CachedFile[] {
    return this.files.files();
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.decoding;
  }

  private async decode(key: string, reading: string, part: BytesPart): Promise<void> {
    const { database, files } = this;
    const { signal } = this.closing;
    if (signal.aborted) return;
    const folder = database.spool.folder();
    try {
      const localPath = part.localPath ?? files.take(key, folder);
      if (localPath === undefined) return void this.uses.delete(reading);
      await files.obtain(reading, { slot: part.name, form: 'decoded' }, folder, signal, async () => {
        const path = await decodePart({ ...part, localPath }, { database, folder, signal });
        // A file that is read in place may have changed since it was listed.
        if (part.localPath === undefined || (await part.cacheKey?.()) === key) return path;
        throw new Error('the file has changed');
      });
      if (files.has(reading)) this.uses.delete(reading);
    } catch {
      // The slot goes on being read from its bytes, where a statement that meets the fault hears of it.
    } finally {
      await folder.remove().catch(() => undefined);
    }
  }

  private remember(reading: string, use: 'seen' | 'busy'): void {
    this.uses.set(reading, use);
    const [oldest = ''] = this.uses.keys();
    if (this.uses.size > MOST_REMEMBERED) this.uses.delete(oldest);
  }
}
