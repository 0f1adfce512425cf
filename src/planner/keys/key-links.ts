import { columnsOf, isUnderstood, mapColumns, overInputs } from '../plan/filter-columns.js';
import type { Filter, FilterComparison } from '../plan/filter.js';
import { inputsOf, onSide, type Join, type JoinSide, type Relation } from '../relation/relation.js';

/** A row of a relation has no bearing on the result, unless `target operator key` holds for one of the giver's keys. */
export interface KeyLink {
  readonly target: Filter;
  readonly operator: FilterComparison;
  readonly giver: KeyGiver;
}

export interface KeyGiver {
  readonly relation: Relation;
  readonly key: Filter;
  /** They rule out some of its own rows, and so of its keys. */
  readonly links: readonly KeyLink[];
}

/** Two values of these can be equal and still be told apart, as 0 and -0 are. */
const LOOSELY_EQUAL = ['FLOAT', 'DOUBLE', 'INTERVAL', 'LIST', 'STRUCT'];

/** The links that reach each scan, with targets over its table's columns. */
export function keyLinks(relations: readonly Relation[]): Map<number, readonly KeyLink[]> {
  const byScan = new Map<number, readonly KeyLink[]>();
  const visit = (relation: Relation, links: readonly KeyLink[]): void => {
    // Where the optimiser has copied a scan, one fetch serves all of the copies.
    if (relation.kind === 'scan') byScan.set(relation.scan, byScan.has(relation.scan) ? [] : links);
    inputsOf(relation).forEach((input, position) => visit(input, linksBelow(relation, position, links)));
  };
  for (const relation of relations) visit(relation, []);
  return byScan;
}

/** The links of the input at `position`. They go down where a filter could. */
export function linksBelow(
  relation: Relation,
  position: number,
  links: readonly KeyLink[],
): readonly KeyLink[] {
  const keeping = (isKept: (index: number) => boolean): KeyLink[] =>
    links.filter(({ target }) => columnsOf(target).every(isKept));
  switch (relation.kind) {
    case 'select':
      return retargeted(links, (target) => overInputs(target, relation.outputs));
    case 'group':
      return relation.groups.length === 0
        ? []
        : retargeted(links, (target) => overInputs(target, relation.groups));
    case 'partition':
      return keeping((index) => relation.keys.includes(index));
    case 'unnest':
      return keeping((index) => index < relation.input.width);
    case 'sort':
    case 'union':
      return links;
    case 'join':
      return linksOfSide(relation, position, links);
    default:
      return [];
  }
}

/** The values over `side` that the other side's bare columns are equal to in a match, by their position there. */
export function equatedColumns(side: JoinSide): Map<number, Filter> {
  return new Map(
    side.conditions.flatMap(({ own, operator, other }) =>
      isEquality(operator) && other.kind === 'column' && !LOOSELY_EQUAL.includes(other.type.id)
        ? [[other.index, own]]
        : [],
    ),
  );
}

export function isEquality(operator: FilterComparison): boolean {
  return operator === '=' || operator === 'IS NOT DISTINCT FROM';
}

function linksOfSide({ sides }: Join, position: number, links: readonly KeyLink[]): KeyLink[] {
  const [side, other] = position === 0 ? sides : [sides[1], sides[0]];
  const own = inherited(side, links);
  if (!side.needsMatch) return own;

  const others = inherited(other, links);
  const equated = equatedColumns(side);
  const carried = retargeted(others, (target) => mapColumns(target, ({ index }) => equated.get(index)));
  const fresh = side.conditions
    .filter(({ operator }) => operator !== '<>' && operator !== 'IS DISTINCT FROM')
    .map(({ own: target, operator, other: key }) => ({
      target,
      operator,
      giver: { relation: other.relation, key, links: others },
    }));
  return [...own, ...carried, ...fresh.filter(({ target }) => isUnderstood(target))];
}

/** Where a row of an optional side is dropped, NULLs may take its place, so the link must rule those out too. */
function inherited(side: JoinSide, links: readonly KeyLink[]): KeyLink[] {
  const fitting = links.filter(
    ({ target, operator }) =>
      columnsOf(target).length > 0 &&
      !side.isSingle &&
      (!side.isOptional || (operator !== 'IS NOT DISTINCT FROM' && keepsNull(target))),
  );
  return retargeted(fitting, (target) => onSide(target, side));
}

function keepsNull(value: Filter): boolean {
  return value.kind === 'cast' ? keepsNull(value.operand) : value.kind === 'column';
}

function retargeted(links: readonly KeyLink[], map: (target: Filter) => Filter): KeyLink[] {
  return links
    .map((link) => ({ ...link, target: map(link.target) }))
    .filter(({ target }) => isUnderstood(target));
}
