import type { TableScan } from '../../planner/scan/table-scan.js';

/** What one scan of a statement has cost. The names are those of `sluice.query_log`. */
export interface SourceUse {
  readonly table: string;
  readonly connector: string;
  readonly parts: number;
  readonly rows: number | null;
  /** Those that came over the network. */
  readonly bytes: number;
  readonly milliseconds: number;
}

export function useOf({ relation, source, meter, milliseconds }: TableScan): SourceUse {
  return {
    table: relation.name,
    connector: source.connector.name,
    parts: meter.partsDone,
    rows: meter.rows ?? null,
    bytes: meter.bytes,
    milliseconds: Math.round(milliseconds * 1000) / 1000,
  };
}

/** How far the scans have come that are still fetching. Undefined if there are none. */
export function progressOf(scans: readonly TableScan[]): string | undefined {
  const texts = scans
    .filter(({ meter, isFetched }) => !isFetched && meter.parts > 0)
    .map(({ relation, meter: { parts, partsDone, rows, bytes } }) => {
      const amounts = [
        `${partsDone} of ${parts} parts`,
        ...(rows ? [`${rows} rows`] : []),
        `${(bytes / 1e6).toFixed(1)} MB`,
      ];
      return `${relation.name}: ${amounts.join(', ')}`;
    });
  return texts.length > 0 ? texts.join('; ') : undefined;
}
