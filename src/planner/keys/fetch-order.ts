import { guessRows } from './guess-rows.js';
import type { KeyQueries } from './key-queries.js';
import type { KeyedScan } from './keyed-scan.js';

/** How much larger than its guess a scan is taken to be once a probe has shown it not to be small. */
const LARGE_FACTOR = 10;
const TINY_ROWS = 50;

/** Fetches a statement's scans, each as soon as it has nothing more to gain from another's keys. */
export class FetchOrder {
  /** Those that could not be shown to be small, and whether they were shown to be large. */
  private readonly tried = new Map<KeyedScan, boolean>();

  constructor(
    private readonly queries: KeyQueries,
    private readonly mostRows: number,
  ) {}

  async fetch(scans: readonly KeyedScan[]): Promise<void> {
    await Promise.all(linkedSets(scans).map((linked) => this.fetchLinked(linked)));
  }

  private async fetchLinked(scans: readonly KeyedScan[]): Promise<void> {
    await Promise.all(
      scans.map(async (each) => {
        if (await each.takeKeys(this.queries)) this.tried.delete(each);
      }),
    );
    if (linkedSets(scans).length === 1) await this.advance(scans);
    await this.fetch(scans.filter(({ scan }) => !scan.isFetched));
  }

  /** Fetches some of the scans, or learns that some are not small. */
  private async advance(scans: readonly KeyedScan[]): Promise<unknown> {
    const free = scans.filter((each) => each.awaited().length === 0);
    if (free.length > 0) return Promise.all(free.map(({ scan }) => scan.fetch()));

    const givers = scans.filter(({ number }) => scans.some((other) => other.awaited().includes(number)));
    const untried = givers.filter((each) => !this.tried.has(each));
    if (untried.length > 0) return this.fetchSmallest(this.likeliest(untried));

    const indifferent = scans.filter((each) => each.awaited({ isUseful: true }).length === 0);
    const first = indifferent.length > 0 ? indifferent : this.likeliest(givers);
    return Promise.all(first.map(({ scan }) => scan.fetch()));
  }

  /** Of several that look alike, one is often tiny, and a short probe finds it at less cost to the others. */
  private async fetchSmallest(scans: readonly KeyedScan[]): Promise<void> {
    const unsized = scans.filter(({ scan, keyCount }) => scan.size === undefined && keyCount === Infinity);
    if (unsized.length > 1 && this.mostRows > TINY_ROWS) {
      const areTiny = await Promise.all(unsized.map(({ scan }) => scan.probe(TINY_ROWS)));
      if (areTiny.includes(true)) return;
    }
    await Promise.all(scans.map((each) => this.fetchIfSmall(each)));
  }

  private async fetchIfSmall(keyed: KeyedScan): Promise<void> {
    const { scan } = keyed;
    const isSmall = scan.size === undefined ? await scan.probe(this.mostRows) : undefined;
    if (isSmall) return;
    // However small the files are, it is better to fetch only some.
    const mayLoseParts =
      scan.kept.length > 1 &&
      keyed.awaited({ isUseful: true }).length > 0 &&
      (scan.scan.unfiltered === true || scan.predicate.kind === 'true');
    if (isSmall === undefined && !mayLoseParts && guessRows(keyed) <= this.mostRows) await scan.fetch();
    else this.tried.set(keyed, isSmall === false);
  }

  /** Those that are likely to have the fewest rows. */
  private likeliest(scans: readonly KeyedScan[]): KeyedScan[] {
    const guesses = scans.map((each) =>
      this.tried.get(each) ? (guessRows(each) + this.mostRows) * LARGE_FACTOR : guessRows(each),
    );
    return scans.filter((_, index) => guesses[index] === Math.min(...guesses));
  }
}

/** Splits the scans into sets, so that none waits for a scan of another set. */
function linkedSets(scans: readonly KeyedScan[]): KeyedScan[][] {
  const waitsFor = (one: KeyedScan, other: KeyedScan): boolean => one.awaited().includes(other.number);
  return scans.reduce<KeyedScan[][]>((sets, scan) => {
    const linked = sets.filter((set) => set.some((other) => waitsFor(scan, other) || waitsFor(other, scan)));
    return [...sets.filter((set) => !linked.includes(set)), [...linked.flat(), scan]];
  }, []);
}
