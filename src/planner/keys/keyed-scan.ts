import { columnsOf } from '../plan/filter-columns.js';
import type { PlanningContext } from '../planning-context.js';
import type { TableScan } from '../scan/table-scan.js';
import { findEmptiness, findKeys, UNKNOWN, type AskGiver, type FoundKeys } from './find-keys.js';
import { giverRows } from './giver-rows.js';
import type { KeyLink } from './key-links.js';
import type { KeyQueries } from './key-queries.js';
import type { KeyRows } from './key-rows.js';

/** A link that reaches a scan, and what has come of it. */
export interface ScanLink {
  readonly link: KeyLink;
  /** The giver, as it will be once all other scans are fetched. */
  readonly giver: KeyRows;
  /** Undefined until its keys have been sought. */
  found?: FoundKeys;
  /** The query that they came from. */
  sql?: string;
}

/** A scan, with the keys that it can take from the other sides of its joins. */
export class KeyedScan {
  readonly links: readonly ScanLink[];

  constructor(
    readonly number: number,
    readonly scan: TableScan,
    links: readonly KeyLink[],
    private readonly scans: ReadonlyMap<number, TableScan>,
    private readonly context: PlanningContext,
  ) {
    const usable = links.flatMap((link) => {
      const giver = giverRows(link.giver, (other) => (other === number ? undefined : `scan ${other}`));
      return giver && columnsOf(link.target).length > 0 ? { link, giver } : [];
    });
    const identity = ({ link, giver }: ScanLink): string =>
      JSON.stringify([link.target, link.operator, giver.sql]);
    this.links = [...new Map(usable.map((each) => [identity(each), each])).values()];
  }

  /** How many keys its smallest set has. Infinity if it has none. */
  get keyCount(): number {
    return Math.min(...this.links.map(({ found }) => (found?.kind === 'set' ? found.count : Infinity)));
  }

  /**
   * The scans that are worth waiting for. Once it has a set of keys, those that could only make a set smaller are not.
   * `isUseful` leaves out those that could tell no more than that nothing matches.
   */
  awaited({ isUseful = false } = {}): number[] {
    if (this.scan.kept.length === 0) return [];
    const isNarrowed = this.keyCount < Infinity;
    return this.worthwhile()
      .filter(({ link, found }) => !(isNarrowed && found) && (!isUseful || this.canUse(link)))
      .flatMap(({ giver }) => [...giver.origins, ...(isNarrowed ? [] : giver.consulted)])
      .filter((origin) => typeof origin === 'number')
      .filter((other) => this.scans.get(other)?.isFetched === false);
  }

  /** Narrows the scan by the keys that can be had from local rows and from the scans fetched so far. True if any are new. */
  async takeKeys(queries: KeyQueries): Promise<boolean> {
    if (this.scan.kept.length === 0) return false;
    const isNew = await Promise.all(this.worthwhile().map((each) => this.seek(each, queries)));
    if (!isNew.includes(true)) return false;
    const found = this.links.map((each) => each.found ?? UNKNOWN);
    if (found.some(({ kind }) => kind === 'empty')) this.scan.ruleOut();
    else await this.scan.narrow(found.flatMap((keys) => ('filter' in keys ? keys.filter : [])));
    return true;
  }

  /** Whether the source, or the constants of its parts, could rule rows out by the link's keys. */
  canUse({ target }: KeyLink): boolean {
    const { scan, source } = this.scan;
    const constants = scan.parts[0]?.constants ?? {};
    const isConstant = (index: number): boolean =>
      Object.hasOwn(constants, source.table.columns[index]?.name ?? '');
    return !scan.unfiltered || columnsOf(target).every(isConstant);
  }

  /** To learn that nothing matches saves nothing where the files need no fetching. */
  private worthwhile(): readonly ScanLink[] {
    return this.scan.isAtHand ? this.links.filter(({ link }) => this.canUse(link)) : this.links;
  }

  /** True if it has found something new. */
  private async seek(each: ScanLink, queries: KeyQueries): Promise<boolean> {
    const { link } = each;
    const rows = giverRows(link.giver, (number) => {
      const other = this.scans.get(number);
      return other?.isFetched ? other.sql() : undefined;
    });
    if (!rows || rows.sql === each.sql) return false;
    const ask: AskGiver = (query) => queries.ask(query(rows.sql), rows);
    const found = await (this.canUse(link)
      ? findKeys(link, this.context.mostKeys, ask)
      : findEmptiness(link, ask));
    each.sql = rows.sql;
    each.found = found.kind === 'unknown' ? (each.found ?? found) : found;
    return found.kind !== 'unknown';
  }
}
