import { PLACEHOLDER_FUNCTION } from '../../engine/placeholders.js';
import { OPAQUE, filterOf, type Filter } from './filter.js';
import type { PlanLimit, PlanOperator } from './plan-json.js';

/** What a statement takes from one scan. */
export interface ScanNeeds {
  /** Positions among the table's columns. */
  readonly columns: ReadonlySet<number>;
  /** A row that fails it has no bearing on the result. */
  readonly filter: Filter;
  /** Any this many rows that pass the filter will do. */
  readonly limit?: number;
}

/** A scan with the filters and projections that stand directly above it. */
interface Pipeline {
  readonly scan: number;
  readonly columns: readonly number[];
  readonly filters: readonly Filter[];
  readonly outputs: readonly Filter[];
}

/** By scan. One that the optimiser found to be needless is left out. */
export function scanNeeds(plan: PlanOperator): Map<number, ScanNeeds> {
  const needs = new Map<number, ScanNeeds>();
  const visit = (operator: PlanOperator, limit?: number): void => {
    const pipeline = pipelineOf(operator);
    if (!pipeline) return operator.children?.forEach((child) => visit(child, limitBelow(operator, limit)));
    const own: ScanNeeds = {
      columns: new Set(pipeline.columns),
      filter: { kind: 'and', operands: pipeline.filters },
      limit,
    };
    const other = needs.get(pipeline.scan);
    needs.set(pipeline.scan, other ? bothOf(own, other) : own);
  };
  visit(plan);
  return needs;
}

export function scanOf({ type, name, parameters }: PlanOperator): number | undefined {
  return type === 'LOGICAL_GET' && name === PLACEHOLDER_FUNCTION ? Number(parameters?.[0]?.value) : undefined;
}

/** The optimiser may copy a scan, as it does with a WITH query that is named twice. */
function bothOf(a: ScanNeeds, b: ScanNeeds): ScanNeeds {
  return {
    columns: new Set([...a.columns, ...b.columns]),
    filter: { kind: 'or', operands: [a.filter, b.filter] },
  };
}

function limitBelow(operator: PlanOperator, limit: number | undefined): number | undefined {
  if (operator.type === 'LOGICAL_LIMIT') {
    const total = countOf(operator.limit_val, NaN) + countOf(operator.offset_val, 0);
    return Number.isSafeInteger(total) ? total : undefined;
  }
  const passesEachRow =
    operator.type === 'LOGICAL_PROJECTION' || (operator.type === 'LOGICAL_UNION' && operator.setop_all);
  return passesEachRow ? limit : undefined;
}

function countOf(limit: PlanLimit | undefined, unset: number): number {
  if (!limit || limit.type === 'UNSET') return unset;
  return limit.type === 'CONSTANT_VALUE' ? Number(limit.constant_integer) : NaN;
}

function pipelineOf(operator: PlanOperator): Pipeline | undefined {
  const scan = scanOf(operator);
  if (scan !== undefined) return startOf(scan, operator);
  const [child, list] = operator.children ?? [];
  const isListTest = operator.join_type === 'MARK' && list?.type === 'LOGICAL_CHUNK_GET';
  const continues =
    isListTest || operator.type === 'LOGICAL_FILTER' || operator.type === 'LOGICAL_PROJECTION';
  const below = child && continues ? pipelineOf(child) : undefined;
  if (!below) return undefined;

  if (isListTest) {
    return {
      ...below,
      outputs: [...picked(below.outputs, operator.left_projection_map), listTest(operator, list, below)],
    };
  }
  const expressions = (operator.expressions ?? []).map((expression) => filterOf(expression, below.outputs));
  if (operator.type === 'LOGICAL_PROJECTION') {
    return { ...below, outputs: expressions.map((output) => (output.kind === 'column' ? output : OPAQUE)) };
  }
  return {
    ...below,
    filters: [...below.filters, ...expressions],
    outputs: picked(below.outputs, operator.projection_map),
  };
}

function startOf(scan: number, { column_indexes = [], returned_types = [] }: PlanOperator): Pipeline {
  const outputs = column_indexes.map((column): Filter => {
    const index = Number(column.index ?? 0);
    const type = returned_types[index];
    return type ? { kind: 'column', index, type } : OPAQUE;
  });
  const columns = outputs.flatMap((output) => (output.kind === 'column' ? output.index : []));
  return { scan, columns, filters: [], outputs };
}

/** DuckDB turns a long IN list into a join that marks each row. */
function listTest({ conditions = [] }: PlanOperator, list: PlanOperator, below: Pipeline): Filter {
  const [condition] = conditions;
  const [values] = list.collection?.values ?? [];
  if (!values || conditions.length !== 1 || condition?.comparison !== 'COMPARE_EQUAL') return OPAQUE;
  const items = values.map((value): Filter => ({ kind: 'constant', value }));
  return { kind: 'in', operand: filterOf(condition.left, below.outputs), items };
}

function picked(outputs: readonly Filter[], map: readonly string[] = []): readonly Filter[] {
  return map.length === 0 ? outputs : map.map((index) => outputs[Number(index)] ?? OPAQUE);
}
