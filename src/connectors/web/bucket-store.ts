import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { ListRequest, Slot, SlotStore } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';

export interface BucketPage {
  /** Named by their keys. */
  readonly objects: readonly Slot[];
  /** Each ends in `/`. */
  readonly prefixes: readonly string[];
  readonly next?: string;
}

/** The requests of an object store. */
export interface Bucket {
  /** What lies directly beneath `prefix`. Keys before `after` may be left out. */
  page(prefix: string, token: string | undefined, after?: string): Promise<BucketPage>;
  describe(key: string): Promise<Slot>;
  download(key: string): Promise<AsyncIterable<Uint8Array>>;
  /** Only if the key holds that version, or without a version, nothing. */
  upload(key: string, content: EncodedFile, version: string | undefined): Promise<void>;
  remove(key: string): Promise<void>;
}

/** Shows a bucket's keys as files in folders. A folder exists if any key lies beneath it. */
export class BucketStore implements SlotStore {
  constructor(private readonly bucket: Bucket) {}

  async *list(request: ListRequest): AsyncGenerator<Slot> {
    const { path } = request;
    const key = keyOf(path);
    const root = path.slice(0, path.length - key.length);
    if (key === '') return yield* (await this.walk('', root, request)) ?? [];

    // A login may have the right to read one object, and none to list.
    const found = await this.walk(`${key}/`, root, request).catch((error: unknown) => {
      if (hasCode(error, SqlState.insufficientPrivilege)) return error;
      throw error;
    });
    if (Array.isArray(found)) return yield* found;
    const object = await this.bucket.describe(key).catch((error: unknown) => {
      if (!hasCode(error, SqlState.undefinedFile, SqlState.insufficientPrivilege)) throw error;
      throw found ?? (error.code === SqlState.undefinedFile ? missing(path) : error);
    });
    yield { ...object, name: path };
  }

  async *fetch({ name }: Slot): AsyncGenerator<Uint8Array> {
    yield* await this.bucket.download(keyOf(name));
  }

  put(name: string, content: EncodedFile, replaces?: Slot): Promise<void> {
    return this.bucket.upload(keyOf(name), content, replaces?.version);
  }

  async putIfAbsent(name: string, content: EncodedFile): Promise<boolean> {
    try {
      await this.put(name, content);
      return true;
    } catch (error) {
      if (hasCode(error, SqlState.serializationFailure)) return false;
      throw error;
    }
  }

  remove(name: string): Promise<void> {
    return this.bucket.remove(keyOf(name));
  }

  /** Undefined if nothing lies beneath `prefix`. Folder by folder, so that those not wanted are never listed. */
  private async walk(prefix: string, root: string, request: ListRequest): Promise<Slot[] | undefined> {
    const pages: BucketPage[] = [];
    do pages.push(await this.bucket.page(prefix, pages.at(-1)?.next, request.after && keyOf(request.after)));
    while (pages.at(-1)?.next && !(request.isTrial && pages.at(-1)?.objects.length));

    const objects = pages.flatMap((page) => page.objects);
    // A folder whose keys straddle two pages may be named on both.
    const folders = [...new Set(pages.flatMap((page) => page.prefixes))];
    if (objects.length + folders.length === 0) return undefined;
    const wanted = folders.filter(
      (folder) => folder !== prefix && request.wantsFolder(root + folder.slice(0, -1)),
    );
    const beneath = await Promise.all(
      wanted.map(async (folder) => (await this.walk(folder, root, request)) ?? []),
    );
    // Consoles make an empty object for each folder.
    const files = objects.filter(({ name }) => !name.endsWith('/'));
    return [...files.map((file) => ({ ...file, name: root + file.name })), ...beneath.flat()];
  }
}

function keyOf(name: string): string {
  return name.replace(/^\//, '');
}

function hasCode(error: unknown, ...codes: string[]): error is SluiceError {
  return error instanceof SluiceError && codes.includes(error.code);
}

function missing(path: string): SluiceError {
  return new SluiceError(SqlState.undefinedFile, `could not list "${path}": no such file or folder`);
}
