import { mkdir, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SqlState } from '../errors/sql-state.js';
import { overLimit, type Limits } from '../types/limits.js';

/** Where bytes from connectors wait for DuckDB to read them. */
export class Spool {
  private folders = 0;
  private used = 0;

  private constructor(
    readonly directory: string,
    private readonly limits: Limits,
  ) {}

  /** Removes what an earlier process left behind. */
  static async open(directory: string, limits: Limits): Promise<Spool> {
    await rm(directory, { recursive: true, force: true });
    await mkdir(directory, { recursive: true, mode: 0o700 });
    return new Spool(await realpath(directory), limits);
  }

  folder(): SpoolFolder {
    return new SpoolFolder(join(this.directory, String(++this.folders)), (bytes) => this.grow(bytes));
  }

  clear(): Promise<void> {
    return rm(this.directory, { recursive: true, force: true });
  }

  private grow(bytes: number): void {
    const { limits } = this;
    if (bytes > 0 && this.used + bytes > limits.spoolSize) {
      const message = 'the running statements need more disk than the spool may take';
      throw overLimit(message, 'spoolSize', limits, SqlState.configurationLimitExceeded);
    }
    this.used += bytes;
  }
}

/** Files that are removed together. It costs nothing until the first is asked for. */
export class SpoolFolder {
  private files = 0;
  private made: Promise<unknown> | undefined;
  private isRemoved = false;
  private readonly listeners: (() => void)[] = [];
  private readonly sizes = new Map<string, number>();

  /** `grow` hears of each change in the size of the files, and may refuse it. */
  constructor(
    private readonly directory: string,
    private readonly grow: (bytes: number) => void,
  ) {}

  /** A path that is not in use. No text of a user's is ever part of it. */
  async newPath(): Promise<string> {
    if (this.isRemoved) throw new Error('the statement has ended');
    await (this.made ??= mkdir(this.directory, { recursive: true }));
    return join(this.directory, String(++this.files));
  }

  /** Counts the file as this large from now on. Fails if the spool has no room for that. */
  claim(path: string, size: number): void {
    if (this.isRemoved) throw new Error('the statement has ended');
    this.grow(size - (this.sizes.get(path) ?? 0));
    this.sizes.set(path, size);
  }

  /** For a file that has been removed, or moved away. */
  release(path: string): void {
    this.grow(-(this.sizes.get(path) ?? 0));
    this.sizes.delete(path);
  }

  /** Calls the listener when the folder's files are no longer needed, or now if that is past. */
  onRemove(listener: () => void): void {
    if (this.isRemoved) listener();
    else this.listeners.push(listener);
  }

  async remove(): Promise<void> {
    this.isRemoved = true;
    for (const listener of this.listeners.splice(0)) listener();
    for (const path of this.sizes.keys()) this.release(path);
    if (!this.made) return;
    await Promise.allSettled([this.made]);
    // A fetch that is being stopped may still add a file.
    await rm(this.directory, { recursive: true, force: true, maxRetries: 3 });
  }
}
