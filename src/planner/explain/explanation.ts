import type { PlanOperator } from '../plan/plan-json.js';
import { scanOf } from '../relation/leaf-of.js';
import type { TableScan } from '../scan/table-scan.js';
import type { StatementPlan } from '../statement-plan.js';
import { scanReport, type ScanReport } from './scan-report.js';

/* These keys are those of `EXPLAIN (FORMAT JSON)`. */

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
  const nameOf = (origin: number | string): string | undefined =>
    typeof origin === 'string' ? tableName(origin) : plan.scans.get(origin)?.relation.name;
  return {
    Plan: plan.root ? nodeOf(plan.root) : { 'Node Type': 'Result', Plans: scans.map(foreignScan) },
    Scans: await Promise.all(
      plan.keyedScans.map((keyed) => scanReport(keyed, plan.groupsOf(keyed.number), nameOf, analyzed)),
    ),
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
