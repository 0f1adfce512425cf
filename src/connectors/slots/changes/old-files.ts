import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { KeySketch } from './key-sketch.js';
import { compareRanks, type ListedFile, type Rank } from './listed-file.js';

export interface StoredOldFiles {
  /** The rank of the newest. */
  readonly until: Rank;
  readonly count: number;
  readonly sketch: string;
}

/**
 * The files that a stream has read and no longer remembers one by one. They are those of the listing up to some rank,
 * and a sketch of their names shows which have come or gone among them since the last listing.
 */
export class OldFiles {
  readonly keys: Set<string>;
  /** Those that were among them at the last listing. They have been removed, or have a later date now. */
  readonly departed: ReadonlySet<string> = new Set();
  readonly warning: string | undefined;
  private until: Rank | undefined;

  /** `unknown` are the listed files that are not remembered in any other way. */
  constructor(stored: StoredOldFiles | undefined, unknown: readonly ListedFile[]) {
    this.until = stored?.until;
    this.keys = new Set(unknown.filter(({ rank }) => this.covers(rank)).map(({ key }) => key));
    if (!stored) return;
    const difference = KeySketch.parse(stored.sketch).differenceOf(this.keys);
    const growth = this.keys.size - stored.count;
    const place = `dated up to ${new Date(stored.until[0]).toISOString()}`;
    if (difference) {
      for (const late of difference.added) this.keys.delete(late);
      this.departed = difference.removed;
    } else if (growth < 0) {
      this.warning = `${-growth} files ${place} went at once; a file of such a date that came at the same time is not read`;
    } else {
      throw new SluiceError(
        SqlState.programLimitExceeded,
        `too many files ${place} have come at once to tell them from those that were read`,
        { hint: 'Give them the present time, as "touch" does, or add no more than 200 at a time.' },
      );
    }
  }

  add({ key, rank }: ListedFile): void {
    this.keys.add(key);
    if (!this.covers(rank)) this.until = rank;
  }

  toStored(): StoredOldFiles | undefined {
    const { until, keys } = this;
    return until && keys.size > 0
      ? { until, count: keys.size, sketch: KeySketch.of(keys).toString() }
      : undefined;
  }

  private covers(rank: Rank): boolean {
    return this.until !== undefined && compareRanks(rank, this.until) <= 0;
  }
}
