import { posix } from 'node:path';
import { PassThrough } from 'node:stream';
import type { FileInfo } from 'basic-ftp';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { FileDates } from './file-dates.js';
import type { FtpPool } from './ftp-pool.js';
import type { FtpSession } from './ftp-session.js';

/** FTP cannot tell where a link leads, so a loop of links shows only in its depth. */
const MAX_DEPTH = 24;

export class FtpStore implements SlotStore {
  private readonly dates: FileDates;

  constructor(private readonly pool: FtpPool) {
    this.dates = new FileDates(pool);
  }

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    const slots = (await this.walk(request.path, request, 0)).filter(({ name }) => request.wantsSlot(name));
    yield* request.wantsModified ? await Promise.all(slots.map((slot) => this.withDate(slot))) : slots;
  }

  async *fetch({ name }: Slot): AsyncGenerator<Uint8Array> {
    const bytes = new PassThrough({ highWaterMark: 1 << 20 });
    // The data ends in the same way whether or not it is complete. Only the server's reply tells.
    const failure = this.pool
      .use('download it', (session) => session.client.downloadTo(bytes, session.pathOf(name)))
      .then(
        () => undefined,
        (error: unknown) => {
          bytes.end();
          return SluiceError.from(error);
        },
      );
    yield* bytes;
    const error = await failure;
    if (error) throw error;
  }

  /** A server without MDTM still serves the file. */
  inspect(slot: Slot): Promise<Slot> {
    return this.withDate(slot).catch(() => slot);
  }

  put(name: string, content: EncodedFile): Promise<void> {
    return this.pool.use(`upload to "${posix.dirname(name)}"`, async (session) => {
      const missing: string[] = [];
      let folder = session.pathOf(posix.dirname(name));
      for (; folder !== '/' && !(await session.enter(folder)); folder = posix.dirname(folder))
        missing.unshift(folder);
      // Another writer may make the folder first. If it cannot be made at all, the upload says so.
      for (const each of missing) await session.client.sendIgnoringError(`MKD ${each}`);
      await session.upload(name, content.open());
      const size = (await session.sizeOf(name)) ?? content.size;
      if (size !== content.size) throw new Error(`the server holds ${size} of ${content.size} bytes`);
    });
  }

  async rename(from: string, to: string): Promise<void> {
    await this.pool.use(`rename a file to "${to}"`, (session) =>
      session.client.rename(session.pathOf(from), session.pathOf(to)),
    );
  }

  async remove(name: string): Promise<void> {
    await this.pool.use(`remove "${name}"`, (session) => session.client.remove(session.pathOf(name)));
  }

  /** The slots at or beneath `name`, which may be a file, a folder or a link to either. */
  private async walk(name: string, request: ListRequest, depth: number): Promise<Slot[]> {
    if (depth > MAX_DEPTH) {
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `could not list "${name}": its links may form a loop`,
      );
    }
    const found = await this.pool.use(`list "${name || '.'}"`, async (session) => {
      if (await session.enter(name)) return request.wantsFolder(name) ? session.list() : [];
      return (await session.sizeOf(name)) ?? sizeInFolder(session, name);
    });
    if (typeof found === 'number') return [{ name, size: found }];
    if (!found) {
      const message = `could not list "${name}": no such file or folder, or no permission`;
      throw new SluiceError(depth === 0 ? SqlState.undefinedFile : SqlState.ioError, message);
    }
    const visit = async (entry: FileInfo): Promise<Slot[]> => {
      // Some servers list whole paths. A name must never lead out of its folder.
      const own = posix.basename(entry.name);
      const child = posix.join(name, own);
      if (['', '.', '..'].includes(own)) return [];
      if (entry.isFile) return [{ name: child, size: entry.size, modified: entry.modifiedAt }];
      const isWanted = request.wantsFolder(child) || (!entry.isDirectory && request.wantsSlot(child));
      return isWanted ? this.walk(child, request, depth + 1) : [];
    };
    return (await Promise.all(found.map(visit))).flat();
  }

  /** Without MLSD, a listing gives the time without a zone, and only to the minute or the day. */
  private async withDate(slot: Slot): Promise<Slot> {
    return slot.modified ? slot : { ...slot, modified: await this.dates.of(slot.name) };
  }
}

/** Not every server has SIZE. To take a file that is there for a missing one would let a write replace it. */
async function sizeInFolder(session: FtpSession, name: string): Promise<number | undefined> {
  if (!(await session.enter(posix.dirname(name)))) return undefined;
  const entry = (await session.list()).find((each) => posix.basename(each.name) === posix.basename(name));
  if (!entry || entry.isFile) return entry?.size;
  throw new SluiceError(SqlState.insufficientPrivilege, `could not list "${name}": it cannot be opened`);
}
