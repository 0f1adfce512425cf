import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import type { Stats } from 'node:fs';
import path from 'node:path';
import { ApiError } from '../api-error.js';
import { globExpression, isGlob } from './glob.js';
import { LIFETIMES_FILE } from './lifetimes.js';

/** The folder that a user's paths are relative to. No path that it gives out leaves it, even by a link. */
export class Home {
  /** @param folder An absolute path without links. */
  constructor(readonly folder: string) {}

  /** The place of a name, which need not exist. */
  async resolve(name: string): Promise<string> {
    const place = path.join(this.folder, name);
    if (name.includes('\0') || !(await this.holds(place))) throw outside(name);
    return place;
  }

  /** The existing places that a name or glob stands for. Links that lead out do not match. */
  async expand(glob: string): Promise<string[]> {
    const place = await this.resolve(glob);
    if (!isGlob(glob)) return (await statOf(place)) === undefined ? [] : [place];
    let places = [this.folder];
    for (const segment of this.nameOf(place).split('/')) {
      const expression = globExpression(segment);
      const matches = (name: string): boolean => expression.test(name);
      const found = await Promise.all(places.map((folder) => this.entriesOf(folder, matches)));
      places = found.flat();
    }
    return places;
  }

  /** The places in a folder, in the order of their names. A file has none. */
  async entriesOf(folder: string, matches: (name: string) => boolean): Promise<string[]> {
    if (!(await statOf(folder))?.isDirectory()) return [];
    const entries = await readdir(folder, { withFileTypes: true });
    const places: string[] = [];
    for (const entry of entries.filter(({ name }) => !name.startsWith(LIFETIMES_FILE) && matches(name))) {
      const place = path.join(folder, entry.name);
      if (!entry.isSymbolicLink() || (await this.holds(place))) places.push(place);
    }
    return places.sort();
  }

  nameOf(place: string): string {
    return path.relative(this.folder, place).split(path.sep).join('/');
  }

  private async holds(place: string): Promise<boolean> {
    if (!this.contains(place)) return false;
    let existing = place;
    while (existing !== this.folder && !(await lstat(existing).catch(() => undefined))) {
      existing = path.dirname(existing);
    }
    // A link to nothing is refused too, since a write through it could land anywhere.
    const real = await realpath(existing).catch(() => undefined);
    return real !== undefined && this.contains(real);
  }

  private contains(place: string): boolean {
    const name = path.relative(this.folder, place);
    const segments = name.split(path.sep);
    return (
      !path.isAbsolute(name) && segments.every((each) => each !== '..' && !each.startsWith(LIFETIMES_FILE))
    );
  }
}

/** Nothing if there is no such place. */
export async function statOf(place: string): Promise<Stats | undefined> {
  try {
    return await stat(place);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw error;
  }
}

function outside(name: string): ApiError {
  return new ApiError(400, `path ${JSON.stringify(name)} is not relative to home`);
}
