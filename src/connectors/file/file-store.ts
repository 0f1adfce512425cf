import { createReadStream, createWriteStream } from 'node:fs';
import { link, mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { LocalFiles } from '../api/context.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import { putByLink } from '../slots/put-by-link.js';

const FAULTS: Readonly<Record<string, readonly [code: string, reason: string]>> = {
  ENOENT: [SqlState.undefinedFile, 'no such file or folder'],
  ENOTDIR: [SqlState.wrongObjectType, 'a part of the path is not a folder'],
  EACCES: [SqlState.insufficientPrivilege, 'permission denied'],
  EROFS: [SqlState.insufficientPrivilege, 'the disk is read-only'],
  ENOSPC: [SqlState.diskFull, 'the disk is full'],
};

export class FileStore implements SlotStore {
  constructor(private readonly files: LocalFiles) {}

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    yield* await this.walk(request.path, await this.files.resolve(request.path), request, []);
  }

  async *fetch({ name }: Slot): AsyncGenerator<Uint8Array> {
    try {
      yield* createReadStream(await this.files.resolve(name));
    } catch (error) {
      throw diskError('read', name, error);
    }
  }

  /** Any write sets the time of the last change, which no program can set back. */
  async inspect({ localPath = '' }: Slot): Promise<Slot> {
    const stats = await stat(localPath).catch(() => undefined);
    return { name: `${localPath} ${stats?.ino}`, size: stats?.size, modified: stats?.ctime };
  }

  put(name: string, content: EncodedFile): Promise<void> {
    return this.change('write', name, async (path) => {
      await mkdir(dirname(path), { recursive: true });
      await pipeline(content.open(), createWriteStream(path, { flush: true }));
    });
  }

  rename(from: string, to: string): Promise<void> {
    return this.change('write', to, async (path) => rename(await this.files.resolve(from), path));
  }

  putIfAbsent(name: string, content: EncodedFile): Promise<boolean> {
    return putByLink(this, name, content, async (hidden) =>
      link(await this.files.resolve(hidden), await this.files.resolve(name)).then(
        () => true,
        (error: NodeJS.ErrnoException) => {
          if (error.code === 'EEXIST') return false;
          throw diskError('make a hard link at', name, error);
        },
      ),
    );
  }

  /** A link is removed itself, not what it leads to. */
  remove(name: string): Promise<void> {
    return this.change('remove', posix.dirname(name), (folder) =>
      rm(posix.join(folder, posix.basename(name))),
    );
  }

  private async change(verb: string, name: string, work: (path: string) => Promise<void>): Promise<void> {
    await work(await this.files.resolve(name)).catch((error: unknown) => {
      throw diskError(verb, name, error);
    });
  }

  /** `above` has the real paths of the folders on the way here, so that a link to one of them is not followed. */
  private async walk(
    name: string,
    path: string,
    request: ListRequest,
    above: readonly string[],
  ): Promise<Slot[]> {
    const fail = (error: unknown): never => {
      throw diskError('read', name || '.', error);
    };
    const stats = await stat(path).catch(fail);
    const { size, mtime: modified, ino, ctimeMs } = stats;
    if (stats.isFile()) return [{ name, size, modified, version: `${ino} ${ctimeMs}`, localPath: path }];
    if (!stats.isDirectory() || above.includes(path) || !request.wantsFolder(name)) return [];

    const entries = await readdir(path, { withFileTypes: true }).catch(fail);
    const found = entries.map(async (entry) => {
      const child = posix.join(name, entry.name);
      const isWanted =
        (!entry.isDirectory() && request.wantsSlot(child)) || (!entry.isFile() && request.wantsFolder(child));
      if (!isWanted) return [];
      const real = entry.isFile() ? posix.join(path, entry.name) : await this.files.resolve(child);
      return this.walk(child, real, request, [...above, path]);
    });
    return (await Promise.all(found)).flat();
  }
}

function diskError(verb: string, name: string, thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const { code = '', message } = thrown as NodeJS.ErrnoException;
  const [state, reason] = FAULTS[code] ?? [SqlState.ioError, code || message];
  return new SluiceError(state, `could not ${verb} "${name}": ${reason}`);
}
