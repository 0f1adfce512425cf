import { OPAQUE, type Filter } from './filter.js';

type ColumnFilter = Extract<Filter, { kind: 'column' }>;

/** An expression that is copied at each level of a query could otherwise grow exponentially. */
const MOST_COPIED_NODES = 64;

/** The filter and all that it is made of. */
function nodesOf(filter: Filter): Filter[] {
  const nodes = [filter];
  for (const node of nodes) mapOperands(node, (operand) => (nodes.push(operand), operand));
  return nodes;
}

export function columnsOf(filter: Filter): number[] {
  return nodesOf(filter).flatMap((node) => (node.kind === 'column' ? node.index : []));
}

export function isUnderstood(filter: Filter): boolean {
  return nodesOf(filter).every(({ kind }) => kind !== 'opaque');
}

/** The filter with each column replaced by what it stands for. */
export function mapColumns(filter: Filter, map: (column: ColumnFilter) => Filter | undefined): Filter {
  if (filter.kind !== 'column') return mapOperands(filter, (operand) => mapColumns(operand, map));
  const value = map(filter) ?? OPAQUE;
  // Constants are not counted, or a long IN list would be lost.
  const size = nodesOf(value).filter(({ kind }) => kind !== 'constant').length;
  return size > MOST_COPIED_NODES ? OPAQUE : value;
}

export function overInputs(filter: Filter, outputs: readonly Filter[]): Filter {
  return mapColumns(filter, ({ index }) => outputs[index]);
}

export function shifted(filter: Filter, by: number): Filter {
  return mapColumns(filter, (column) => ({ ...column, index: column.index + by }));
}

export function conjunctsOf(filter: Filter): readonly Filter[] {
  return filter.kind === 'and' ? filter.operands.flatMap(conjunctsOf) : [filter];
}

function mapOperands(filter: Filter, map: (operand: Filter) => Filter): Filter {
  switch (filter.kind) {
    case 'column':
    case 'constant':
    case 'opaque':
      return filter;
    case 'cast':
    case 'try_cast':
    case 'not':
    case 'is-null':
      return { ...filter, operand: map(filter.operand) };
    case 'compare':
      return { ...filter, left: map(filter.left), right: map(filter.right) };
    case 'and':
    case 'or':
    case 'coalesce':
    case 'call':
      return { ...filter, operands: filter.operands.map(map) };
    case 'in':
      return { ...filter, operand: map(filter.operand), items: filter.items.map(map) };
    case 'if':
      return {
        ...filter,
        condition: map(filter.condition),
        whenTrue: map(filter.whenTrue),
        otherwise: map(filter.otherwise),
      };
  }
}
