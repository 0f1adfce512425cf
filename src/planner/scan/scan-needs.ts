import { overInputs } from '../plan/filter-columns.js';
import type { Filter } from '../plan/filter.js';
import { inputsOf, onSide, type Ordering, type Relation } from '../relation/relation.js';

/** What a statement takes from one scan. */
export interface ScanNeeds {
  /** Positions among the table's columns. */
  readonly columns: ReadonlySet<number>;
  /** A row that fails it has no bearing on the result. */
  readonly filter: Filter;
  readonly first?: FirstRows;
}

/** Of the rows that pass the filter, only the first `count` are wanted. With no order, any that many will do. */
export interface FirstRows {
  readonly count: number;
  readonly order: readonly Ordering[];
}

/** A scan with the filters and projections that stand directly above it. */
export interface Pipeline {
  readonly scan: number;
  readonly columns: readonly number[];
  readonly filters: readonly Filter[];
  /** Says over the table's columns what a value says over the pipeline's. */
  trace(value: Filter): Filter;
}

/** By scan. One that the optimiser found to be needless is left out. */
export function scanNeeds(relations: readonly Relation[]): Map<number, ScanNeeds> {
  const needs = new Map<number, ScanNeeds>();
  const visit = (relation: Relation, first?: FirstRows): void => {
    const pipeline = pipelineOf(relation);
    if (!pipeline)
      return inputsOf(relation).forEach((input, at) => visit(input, firstBelow(relation, at, first)));
    const own: ScanNeeds = {
      columns: new Set(pipeline.columns),
      filter: { kind: 'and', operands: pipeline.filters },
      first: first && reordered(first, (value) => pipeline.trace(value)),
    };
    const other = needs.get(pipeline.scan);
    needs.set(pipeline.scan, other ? bothOf(own, other) : own);
  };
  for (const relation of relations) visit(relation);
  return needs;
}

export function pipelineOf(relation: Relation): Pipeline | undefined {
  if (relation.kind === 'scan') return { ...relation, filters: [], trace: (value) => value };
  const below = relation.kind === 'select' ? pipelineOf(relation.input) : undefined;
  if (!below || relation.kind !== 'select') return undefined;
  return {
    ...below,
    filters: [...below.filters, ...relation.conditions.map((condition) => below.trace(condition))],
    trace: (value) => below.trace(overInputs(value, relation.outputs)),
  };
}

/** The optimiser may copy a scan, as it does with a WITH query that is named twice. */
function bothOf(a: ScanNeeds, b: ScanNeeds): ScanNeeds {
  return {
    columns: new Set([...a.columns, ...b.columns]),
    filter: { kind: 'or', operands: [a.filter, b.filter] },
  };
}

/** A limit passes through whatever gives at least one row for each row of the input at `position`. */
function firstBelow(
  relation: Relation,
  position: number,
  first: FirstRows | undefined,
): FirstRows | undefined {
  if (relation.kind === 'limit')
    return relation.count === undefined ? undefined : { count: relation.count, order: [] };
  if (!first) return undefined;
  switch (relation.kind) {
    case 'sort':
      return first.order.length === 0 ? { ...first, order: relation.order } : undefined;
    case 'select':
      return relation.conditions.length === 0
        ? reordered(first, (value) => overInputs(value, relation.outputs))
        : undefined;
    case 'union':
      return first;
    case 'join': {
      const [side, other] = position === 0 ? relation.sides : relation.sides.toReversed();
      if (!side || side.isOptional || !other?.isOptional) return undefined;
      return reordered(first, (value) => onSide(value, side));
    }
    default:
      return undefined;
  }
}

function reordered({ count, order }: FirstRows, map: (value: Filter) => Filter): FirstRows {
  return { count, order: order.map((key) => ({ ...key, value: map(key.value) })) };
}
