import { PLACEHOLDER_FUNCTION } from '../../engine/placeholders.js';
import { columnsOf, mapColumns } from '../plan/filter-columns.js';
import { filterOf } from '../plan/filter-of.js';
import { COMPARISONS, OPAQUE, type Filter } from '../plan/filter.js';
import type { PlanOperator, PlanTableFilter, PlanValue } from '../plan/plan-json.js';
import { select, type Relation } from './relation.js';

const SERIES = ['generate_series', 'range'];

export const ONE_ROW: Relation = { kind: 'values', rows: [[OPAQUE]], width: 1 };

export function scanOf({ type, name, parameters }: PlanOperator): number | undefined {
  return type === 'LOGICAL_GET' && name === PLACEHOLDER_FUNCTION ? Number(parameters?.[0]?.value) : undefined;
}

/** An operator that has no input. */
export function leafOf(operator: PlanOperator): Relation {
  if (operator.type === 'LOGICAL_DUMMY_SCAN') return ONE_ROW;
  if (operator.type !== 'LOGICAL_GET')
    return { kind: 'other', inputs: [], width: operator.chunk_types?.length ?? NaN };

  const { returned_types = [], column_indexes = [], projection_ids = [], table_filters } = operator;
  const column = (position = '0'): Filter => {
    const index = Number(position);
    const type = returned_types[index];
    return type ? { kind: 'column', index, type } : OPAQUE;
  };
  const read = column_indexes.map(({ index }) => column(index));
  return select(
    tableOf(operator, read),
    projection_ids.length > 0 ? projection_ids.map((id) => read[Number(id)] ?? OPAQUE) : read,
    (table_filters?.filters ?? []).flatMap(({ key, value }) => testsOf(value, column(key))),
  );
}

export function constant(value: PlanValue): Filter {
  return { kind: 'constant', value };
}

function tableOf(operator: PlanOperator, read: readonly Filter[]): Relation {
  const { name = '', names = [], parameters = [], function_data } = operator;
  const width = names.length;
  const scan = scanOf(operator);
  if (scan !== undefined) return { kind: 'scan', scan, columns: read.flatMap(columnsOf), width };
  if (function_data?.table) return { kind: 'table', storage: function_data.table, names, width };
  return SERIES.includes(name) && width === 1
    ? { kind: 'series', name, parameters: parameters.map(constant), width }
    : { kind: 'other', inputs: [], width };
}

function testsOf(filter: PlanTableFilter, column: Filter): Filter[] {
  const children = (filter.child_filters ?? []).map((child) => testsOf(child, column));
  const operator = COMPARISONS[filter.comparison_type ?? ''];
  if (operator && filter.constant)
    return [{ kind: 'compare', operator, left: column, right: constant(filter.constant) }];
  switch (filter.filter_type) {
    // It only saves work: an operator further up applies the real test.
    case 'OPTIONAL_FILTER':
      return [];
    case 'CONJUNCTION_AND':
      return children.flat();
    case 'CONJUNCTION_OR':
      return [{ kind: 'or', operands: children.map((operands) => ({ kind: 'and', operands })) }];
    case 'IS_NULL':
      return [{ kind: 'is-null', operand: column }];
    case 'IS_NOT_NULL':
      return [{ kind: 'not', operand: { kind: 'is-null', operand: column } }];
    case 'IN_FILTER':
      return [{ kind: 'in', operand: column, items: (filter.values ?? []).map(constant) }];
    case 'EXPRESSION_FILTER':
      return [mapColumns(filterOf(filter.expr), () => column)];
    default:
      return [OPAQUE];
  }
}
