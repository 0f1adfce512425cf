import type { PlanOperator } from '../plan/plan-json.js';
import { scanOf } from '../plan/scan-needs.js';
import { predicateText } from '../predicate/predicate-text.js';
import type { StatementPlan } from '../statement-plan.js';
import type { TableScan } from '../table-scan.js';

/* These keys are those of `EXPLAIN (FORMAT JSON)`. */

export interface ScanReport {
  readonly Table: string;
  readonly Connector: string;
  readonly Columns: readonly string[];
  readonly Filter?: string;
  readonly Limit?: number;
  readonly 'Remote Query'?: string;
  readonly 'Parts Listed': number;
  readonly 'Parts Kept': number;
  /** The names of those that are kept. */
  readonly Parts: readonly string[];
  /** These four come with ANALYZE. */
  readonly 'Parts Fetched'?: number;
  readonly Rows?: number;
  readonly Bytes?: number;
  /** Milliseconds. */
  readonly Time?: number;
}

export interface PlanNode {
  readonly 'Node Type': string;
  readonly 'Relation Name'?: string;
  /** A position in `Scans`. */
  readonly Scan?: number;
  readonly Plans?: readonly PlanNode[];
}

export interface Explanation {
  readonly Plan: PlanNode;
  readonly Scans: readonly ScanReport[];
  readonly 'Actual Rows'?: number;
  readonly 'Execution Time'?: number;
}

const NODE_TYPES: Partial<Record<string, string>> = {
  AGGREGATE_AND_GROUP_BY: 'Aggregate',
  ORDER_BY: 'Sort',
  TOP_N: 'Top-N Sort',
  GET: 'Function Scan',
  EXPRESSION_GET: 'Values Scan',
  CHUNK_GET: 'Values Scan',
  DUMMY_SCAN: 'Result',
  CTE_REF: 'CTE Scan',
  MATERIALIZED_CTE: 'CTE',
  RECURSIVE_CTE: 'Recursive CTE',
};

/** `tableName` gives the user's name for one of DuckDB's tables. */
export async function explanationOf(
  plan: StatementPlan,
  tableName: (storage: string) => string | undefined,
  analyzed: boolean,
): Promise<Explanation> {
  const scans = [...plan.scans.values()];
  const foreignScan = (scan: TableScan): PlanNode => ({
    'Node Type': 'Foreign Scan',
    'Relation Name': scan.relation.name,
    Scan: scans.indexOf(scan),
  });
  const nodeOf = (operator: PlanOperator): PlanNode => {
    const scan = plan.scans.get(scanOf(operator) ?? -1);
    if (scan) return foreignScan(scan);
    const storage = operator.function_data?.table;
    if (storage) return { 'Node Type': 'Seq Scan', 'Relation Name': tableName(storage) };
    const children = (operator.children ?? []).map(nodeOf);
    if (operator.type === 'LOGICAL_PROJECTION' && children[0]) return children[0];
    return { 'Node Type': nodeType(operator), Plans: children.length > 0 ? children : undefined };
  };
  return {
    Plan: plan.root ? nodeOf(plan.root) : { 'Node Type': 'Result', Plans: scans.map(foreignScan) },
    Scans: await Promise.all(scans.map((scan) => reportOf(scan, analyzed))),
  };
}

function nodeType({ type, join_type }: PlanOperator): string {
  const name = type.replace(/^LOGICAL_/, '');
  const words = join_type ? `${join_type}_JOIN` : name;
  return (
    NODE_TYPES[name] ??
    words
      .toLowerCase()
      .replace(/(^|_)(.)/g, (_, gap: string, letter: string) => (gap && ' ') + letter.toUpperCase())
  );
}

async function reportOf(scan: TableScan, analyzed: boolean): Promise<ScanReport> {
  const { partsFetched, bytes, milliseconds } = scan.cost;
  return {
    Table: scan.relation.name,
    Connector: scan.source.connector.name,
    Columns: scan.columns.map(({ name }) => name),
    Filter: scan.predicate.kind === 'true' ? undefined : predicateText(scan.predicate),
    Limit: scan.limit,
    'Remote Query': scan.scan.remoteQuery,
    'Parts Listed': scan.scan.parts.length,
    'Parts Kept': scan.kept.length,
    Parts: scan.kept.map(({ name }) => name),
    ...(analyzed && {
      'Parts Fetched': partsFetched,
      Rows: await scan.rowCount(),
      Bytes: bytes,
      Time: rounded(milliseconds),
    }),
  };
}

export function rounded(milliseconds: number): number {
  return Number(milliseconds.toFixed(3));
}
