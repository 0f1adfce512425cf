import { lstat, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { LocalFiles } from '../connectors/api/context.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** The folders of the server's disk that SQL may reach. */
export class FileRoots implements LocalFiles {
  private constructor(
    /** Real paths. Relative paths start at the first. */
    readonly directories: readonly string[],
    private readonly dataDirectory: string,
    private readonly hidden: readonly string[],
  ) {}

  /** Like the data directory, the `hidden` paths are out of reach even within a root. */
  static async open(
    roots: readonly string[],
    dataDirectory: string,
    hidden: readonly string[] = [],
  ): Promise<FileRoots> {
    const directories = roots.map((root) =>
      realpath(root).catch((cause: unknown) => {
        throw new SluiceError(SqlState.undefinedFile, `file root "${root}" does not exist`, { cause });
      }),
    );
    const real = async (path: string): Promise<string> => (await realPathOf(resolve(path))) ?? resolve(path);
    return new FileRoots(
      await Promise.all(directories),
      await real(dataDirectory),
      await Promise.all(hidden.map(real)),
    );
  }

  async resolve(path: string): Promise<string> {
    const real = await realPathOf(resolve(this.directories[0] ?? sep, path));
    const isAllowed =
      real !== undefined &&
      this.directories.some((root) => isWithin(root, real)) &&
      ![this.dataDirectory, ...this.hidden].some((hidden) => isWithin(hidden, real));
    if (isAllowed) return real;
    throw new SluiceError(SqlState.insufficientPrivilege, `path "${path}" is outside the file roots`, {
      hint: 'Start the server with --file-root for each folder that SQL may reach. The data directory never is one.',
    });
  }

  stateFile(name: string): string {
    return join(this.dataDirectory, name);
  }
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Follows the links in the part of the path that exists. Undefined for a link to nowhere, which a write would follow. */
async function realPathOf(path: string): Promise<string | undefined> {
  try {
    return await realpath(path);
  } catch {
    // Anything else that is there now has been made meanwhile.
    if ((await lstat(path).catch(() => undefined))?.isSymbolicLink()) return undefined;
    const parent = dirname(path) === path ? undefined : await realPathOf(dirname(path));
    return parent && join(parent, basename(path));
  }
}
