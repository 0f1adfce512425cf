import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withRetries } from '../../errors/with-retries.js';
import { inFile } from '../../formats/file-error.js';
import type { ParquetReading } from '../../formats/parquet/parquet-schema.js';
import type { ConnectorContext } from '../api/context.js';
import type { BytesPart } from '../api/part.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { CacheKeys } from '../slots/cache-keys.js';
import { noneIfMissing } from '../slots/list-slots.js';

export const LOG_FOLDER = '_delta_log';

const IDLE_MS = 300_000;

/** The folder of a store in which a Delta table lies, for one statement. */
export class TableFolder {
  /** A listing has shown that the store is the server's own disk. */
  isLocal = false;

  constructor(
    readonly store: SlotStore,
    readonly path: string,
    readonly context: ConnectorContext,
    /** The same for all statements that reach this folder with the same options. */
    private readonly identity: string,
    private readonly cacheKeyOf: CacheKeys,
  ) {}

  /** Whoever can write a table's log must not thereby reach other files with Sluice's login. */
  nameOf(relative: string): string {
    if (!/^(\/|[a-z][a-z\d+.-]*:\/)|(^|[/\\])\.\.([/\\]|$)/i.test(relative))
      return posix.join(this.path, relative);
    const shown = relative.replace(/\/\/[^/]*@/, '//');
    throw unsupported(`a Delta file with an absolute path, or outside the table's folder ("${shown}")`);
  }

  /** The reverse of `nameOf`. */
  relative(name: string): string {
    return name.slice(this.path.length).replace(/^\//, '');
  }

  /** What the statements on this table share under `name`. It is forgotten when they have been idle for a while. */
  shared<Value>(name: string, make: () => Value): Promise<Value> {
    return this.context.pooled({
      key: `delta ${name} ${this.identity}`,
      open: make,
      close: () => undefined,
      idleMs: IDLE_MS,
    });
  }

  /** A folder that is missing has no slots. */
  list(request: ListRequest): Promise<Slot[]> {
    const { signal } = this.context;
    return withRetries(async () => {
      const slots: Slot[] = [];
      for await (const slot of this.store.list(request)) {
        signal.throwIfAborted();
        this.isLocal ||= slot.localPath !== undefined;
        if (request.wantsSlot(slot.name)) slots.push(slot);
      }
      return slots;
    }, signal).catch(noneIfMissing);
  }

  async find(name: string): Promise<Slot | undefined> {
    const request = { path: name, wantsFolder: () => false, wantsSlot: () => true, wantsModified: false };
    return (await this.list(request))[0];
  }

  read(slot: Slot): Promise<Buffer> {
    return withRetries(async () => {
      const bytes = await buffer(this.store.fetch(slot));
      if (slot.size === undefined || bytes.length === slot.size) return bytes;
      const message = `received ${bytes.length} bytes where ${slot.size} were listed`;
      throw new SluiceError(SqlState.ioError, message, { transient: true });
    }, this.context.signal).catch((error: unknown) => {
      throw inFile(slot.name, error);
    });
  }

  partOf(slot: Slot, parquet: ParquetReading): BytesPart {
    const { name, size, localPath } = slot;
    return {
      kind: 'bytes',
      name,
      size,
      localPath,
      format: { format: 'parquet', parquet },
      cacheKey: () => this.cacheKeyOf(slot),
      open: () => this.store.fetch(slot),
    };
  }
}
