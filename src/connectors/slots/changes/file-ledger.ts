import type { SlotOptions } from '../slot-options.js';
import { compareRanks, type ListedFile } from './listed-file.js';
import { OldFiles, type StoredOldFiles } from './old-files.js';

/** Of the files that wait, only so many are watched at a time. */
const MOST_WATCHED = 10_000;

/** A stream's position in a store. Files go by their keys. */
interface Stored {
  /** The stamps of the files that have been read, and of those among them that have gone since. */
  readonly read?: [string, string][];
  readonly gone?: [string, string][];
  /** The stamps of the files that have not, each with the time when it was first seen. */
  readonly watched?: [string, [stamp: string, since: number]][];
  readonly old?: StoredOldFiles;
}

/** Sets a listing against what a stream has read. */
export class FileLedger {
  /** In the order of their ranks. */
  readonly unread: readonly ListedFile[];
  /** Files that have changed since they were read, and are not read again. */
  readonly rewritten: ListedFile[] = [];
  readonly old: OldFiles;
  private readonly read: Map<string, string>;
  private readonly gone: Map<string, string>;
  private readonly watched: Map<string, [stamp: string, since: number]>;

  constructor(
    position: string | undefined,
    private readonly files: readonly ListedFile[],
    private readonly options: Pick<SlotOptions, 'on_rewrite' | 'remember_files'>,
    private readonly now: number,
  ) {
    const stored = JSON.parse(position ?? '{}') as Stored;
    const [before, watched] = [new Map(stored.read), new Map(stored.watched)];
    this.read = new Map();
    this.gone = new Map(stored.gone);
    // An upload may make its file long before the first byte comes.
    const isEmpty = ({ slot }: ListedFile): boolean => slot.size === 0;
    const isKnown = (key: string): boolean => before.has(key) || this.gone.has(key) || watched.has(key);
    this.old = new OldFiles(
      stored.old,
      files.filter((file) => !isKnown(file.key) && !isEmpty(file)),
    );
    for (const key of this.old.departed) before.set(key, '');

    this.unread = files.filter((file) => !this.wasRead(file, before) && !isEmpty(file));
    const listed = new Set(files.map(({ key }) => key));
    for (const [key, stamp] of before) if (!listed.has(key)) this.gone.set(key, stamp);
    this.watched = new Map(
      this.unread.slice(0, MOST_WATCHED).map(({ key, stamp }) => {
        const [earlier, since = now] = watched.get(key) ?? [];
        return [key, [stamp, earlier === stamp ? Math.min(since, now) : now]];
      }),
    );
  }

  static hasOldFiles(position: string): boolean {
    return (JSON.parse(position) as Stored).old !== undefined;
  }

  /** For how many milliseconds an unread file is known to have stayed the same. Negative if it is not watched yet. */
  restOf({ key }: ListedFile): number {
    return this.now - (this.watched.get(key)?.[1] ?? Infinity);
  }

  /** The position once `taken` have been read. Call it once. */
  positionAfter(taken: readonly ListedFile[]): string {
    const { read, gone, watched, old } = this;
    for (const { key, stamp } of taken) {
      read.set(key, stamp);
      watched.delete(key);
    }
    const excess = (): number => Math.max(read.size + gone.size - this.options.remember_files, 0);
    for (const key of [...gone.keys()].slice(0, excess())) gone.delete(key);
    // A file that nothing remembers yet must not come to lie among the old ones.
    const unwatched = this.unread.find(({ key }) => !read.has(key) && !watched.has(key));
    const oldest = this.files.filter(
      ({ key, rank }) => read.has(key) && (!unwatched || compareRanks(rank, unwatched.rank) < 0),
    );
    for (const file of oldest.slice(0, excess())) {
      read.delete(file.key);
      if (file.slot.size !== 0) old.add(file);
    }
    const stored: Stored = {
      read: [...read].sort(),
      gone: [...gone],
      watched: [...watched],
      old: old.toStored(),
    };
    return JSON.stringify(stored);
  }

  /** Also notes the file as read, if it was. */
  private wasRead(file: ListedFile, before: ReadonlyMap<string, string>): boolean {
    const { key, stamp } = file;
    if (this.old.keys.has(key)) return true;
    // A file that has gone is the same one only if it comes back unchanged.
    const isSame = (before.get(key) ?? this.gone.get(key)) === stamp;
    this.gone.delete(key);
    if (!isSame && (!before.has(key) || this.options.on_rewrite === 'reread')) return false;
    if (!isSame) this.rewritten.push(file);
    this.read.set(key, stamp);
    return true;
  }
}
