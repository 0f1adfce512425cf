import type { AggregateRequest, SortKey } from '../../connectors/api/offers.js';
import { TRUE, and } from '../../connectors/api/predicate.js';
import { aggregateName } from '../groups/source-of-groups.js';
import type { KeyedScan, ScanLink } from '../keys/keyed-scan.js';
import { columnsOf } from '../plan/filter-columns.js';
import { predicateText } from '../predicate/predicate-text.js';
import type { TableScan } from '../scan/table-scan.js';

/* These keys are those of `EXPLAIN (FORMAT JSON)`. */

export interface ScanReport {
  readonly Table: string;
  readonly Connector: string;
  readonly Columns: readonly string[];
  readonly Filter?: string;
  readonly Order?: readonly string[];
  readonly Limit?: number;
  readonly Groups?: readonly string[];
  readonly Aggregates?: readonly string[];
  readonly 'Join Keys'?: readonly KeysReport[];
  readonly 'Remote Query'?: string;
  readonly 'Parts Listed': number;
  readonly 'Parts Kept': number;
  /** The names of those that are kept. */
  readonly Parts: readonly string[];
  /** These come with ANALYZE. They count the answers that were given up for a larger or a narrower one too. */
  readonly 'Parts Fetched'?: number;
  readonly Rows?: number;
  readonly Bytes?: number;
  /** Milliseconds. */
  readonly Time?: number;
}

export interface KeysReport {
  readonly Columns: readonly string[];
  /** The tables that give the keys. There are none for VALUES and the like. */
  readonly From: readonly string[];
  /** These come with ANALYZE. */
  readonly Pushed?: 'set' | 'range' | 'empty' | 'nothing';
  readonly Count?: number;
  readonly Filter?: string;
}

/** `nameOf` gives the user's name for a scan or one of DuckDB's tables. */
export async function scanReport(
  { scan, links }: KeyedScan,
  groups: AggregateRequest | undefined,
  nameOf: (origin: number | string) => string | undefined,
  analyzed: boolean,
): Promise<ScanReport> {
  const predicate = and([groups?.predicate ?? TRUE, scan.predicateOf(scan.needs.filter)]);
  const keys = links.map((link) => keysReport(link, scan, nameOf, analyzed));
  return {
    Table: scan.relation.name,
    Connector: scan.source.connector.name,
    Columns: scan.columns.map(({ name }) => name),
    Filter: predicate.kind === 'true' ? undefined : predicateText(predicate),
    Order: scan.offer?.order.length ? scan.offer.order.map(sortKeyText) : undefined,
    Limit: scan.offer?.count,
    Groups: groups?.groups.map(({ name }) => name),
    Aggregates: groups?.aggregates.map(aggregateName),
    'Join Keys': keys.length > 0 ? keys : undefined,
    'Remote Query': scan.scan.remoteQuery,
    'Parts Listed': scan.scan.parts.length,
    'Parts Kept': scan.kept.length,
    Parts: scan.kept.map(({ name }) => name),
    ...(analyzed && (await costOf(scan))),
  };
}

/** Filters hold keys and bounds that were taken from rows, and the names of parts may hold partitions' values. */
export function withoutValues(report: ScanReport): ScanReport {
  const keys = report['Join Keys']?.map((each) => ({ ...each, Filter: undefined }));
  return { ...report, Filter: undefined, 'Join Keys': keys, 'Remote Query': undefined, Parts: [] };
}

export function rounded(milliseconds: number): number {
  return Number(milliseconds.toFixed(3));
}

function keysReport(
  { link, giver, found }: ScanLink,
  scan: TableScan,
  nameOf: (origin: number | string) => string | undefined,
  analyzed: boolean,
): KeysReport {
  const predicate = found && 'filter' in found ? scan.predicateOf(found.filter) : TRUE;
  return {
    Columns: [...new Set(columnsOf(link.target))].flatMap(
      (index) => scan.source.table.columns[index]?.name ?? [],
    ),
    From: [...new Set(giver.origins.flatMap((origin) => nameOf(origin) ?? []))],
    ...(analyzed && {
      Pushed: !found || found.kind === 'unknown' ? 'nothing' : found.kind,
      Count: found?.kind === 'set' ? found.count : undefined,
      Filter: predicate.kind === 'true' ? undefined : predicateText(predicate),
    }),
  };
}

function sortKeyText({ column, descending, nullsFirst }: SortKey): string {
  const nulls = nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return `${column.name}${descending ? ' DESC' : ''}${nulls}`;
}

async function costOf(scan: TableScan): Promise<Partial<ScanReport>> {
  const answers = [...scan.discarded, scan.rows];
  const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);
  return {
    'Parts Fetched': sum(answers.map(({ partCount }) => partCount)),
    Rows: sum(await Promise.all(answers.map((rows) => rows.count()))),
    Bytes: sum(answers.map(({ loader }) => loader.bytes)),
    Time: rounded(scan.milliseconds),
  };
}
