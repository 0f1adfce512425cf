import { mkdir, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';

/** Where bytes from connectors wait for DuckDB to read them. */
export class Spool {
  private folders = 0;

  private constructor(readonly directory: string) {}

  /** Removes what an earlier process left behind. */
  static async open(directory: string): Promise<Spool> {
    await rm(directory, { recursive: true, force: true });
    await mkdir(directory, { recursive: true, mode: 0o700 });
    return new Spool(await realpath(directory));
  }

  folder(): SpoolFolder {
    return new SpoolFolder(join(this.directory, String(++this.folders)));
  }

  clear(): Promise<void> {
    return rm(this.directory, { recursive: true, force: true });
  }
}

/** Files that are removed together. It costs nothing until the first is asked for. */
export class SpoolFolder {
  private files = 0;
  private made: Promise<unknown> | undefined;
  private isRemoved = false;
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly directory: string) {}

  /** A path that is not in use. No text of a user's is ever part of it. */
  async newPath(): Promise<string> {
    if (this.isRemoved) throw new Error('the statement has ended');
    await (this.made ??= mkdir(this.directory, { recursive: true }));
    return join(this.directory, String(++this.files));
  }

  /** Calls the listener when the folder's files are no longer needed, or now if that is past. */
  onRemove(listener: () => void): void {
    if (this.isRemoved) listener();
    else this.listeners.push(listener);
  }

  async remove(): Promise<void> {
    this.isRemoved = true;
    for (const listener of this.listeners.splice(0)) listener();
    if (!this.made) return;
    await Promise.allSettled([this.made]);
    // A fetch that is being stopped may still add a file.
    await rm(this.directory, { recursive: true, force: true, maxRetries: 3 });
  }
}
