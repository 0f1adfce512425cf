import type { Column } from '../../connectors/api/column.js';
import type { Aggregate, AggregateRequest } from '../../connectors/api/offers.js';
import type { Summary, SummaryCall } from '../../dialect/query/summary.js';
import { MAX_PRECISION } from '../../duckdb-sql/storage-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { exactPredicateOf, type PredicateContext } from '../predicate/predicate-of.js';
import { passed } from '../relation/relation.js';
import type { Pipeline } from '../scan/scan-needs.js';

/**
 * To group by an expression, the source groups by its columns. That is right only where equal values are the same, and
 * of use only where many rows share one.
 */
const COARSE_KINDS: readonly SqlType['kind'][] = ['bool', 'int2', 'int4', 'int8', 'text', 'varchar', 'date'];

/** The names whose columns `groupRequest` needs from its pipeline, in order. */
export function inputNames({ keys, calls }: Summary): string[] {
  return [...keys, ...calls.flatMap(({ column }) => column ?? [])];
}

/** Undefined unless the summary reads bare columns, under a filter that a predicate says in full. */
export function groupRequest(
  summary: Summary,
  pipeline: Pipeline,
  context: PredicateContext,
): AggregateRequest | undefined {
  const columnOf = (name: string): Column | undefined => {
    const value = pipeline.trace(passed(inputNames(summary).indexOf(name)));
    const column = value.kind === 'column' ? context.columns[value.index] : undefined;
    return column && (!summary.keyInputs.includes(name) || COARSE_KINDS.includes(column.type.kind))
      ? column
      : undefined;
  };
  const aggregateOf = ({ function: name, column: given }: SummaryCall): Aggregate | undefined => {
    const column = given === undefined ? undefined : columnOf(given);
    if (given !== undefined && !column) return undefined;
    const type = resultType(name, column?.type);
    return type && { function: name, column, type };
  };
  const predicate = exactPredicateOf({ kind: 'and', operands: pipeline.filters }, context);
  const groups = summary.keys.map(columnOf);
  const aggregates = summary.calls.map(aggregateOf);
  if (!predicate || !groups.every((each) => each !== undefined) || new Set(groups).size < groups.length)
    return undefined;
  return aggregates.every((each) => each !== undefined) ? { predicate, groups, aggregates } : undefined;
}

/** SQL that gives the call's value, in DuckDB's type for it, from a column of partial results. */
export function mergeSql({ function: name, column }: Aggregate, partial: string): string {
  if (name === 'count') return `CAST(coalesce(sum(${partial}), 0) AS BIGINT)`;
  return name === 'sum' && column?.type.kind === 'int8'
    ? `CAST(sum(${partial}) AS HUGEINT)`
    : `${name}(${partial})`;
}

/** A sum of floats has none: its last digits depend on the order of the rows. */
function resultType(name: Aggregate['function'], type: SqlType | undefined): SqlType | undefined {
  if (name === 'count') return { kind: 'int8' };
  if (name !== 'sum') return type;
  if (type?.kind === 'int2' || type?.kind === 'int4') return { kind: 'int8' };
  if (type?.kind === 'int8') return { kind: 'numeric', precision: MAX_PRECISION, scale: 0 };
  if (type?.kind !== 'numeric') return undefined;
  return type.precision === undefined ? type : { ...type, precision: MAX_PRECISION };
}
