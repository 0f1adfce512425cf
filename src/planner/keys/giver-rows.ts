import { columnAt } from '../../duckdb-sql/storage-type.js';
import { columnsOf } from '../plan/filter-columns.js';
import { OPAQUE, type Filter } from '../plan/filter.js';
import { allPassed, type Join, type JoinSide, type Relation } from '../relation/relation.js';
import { equatedColumns, isEquality, linksBelow, type KeyGiver, type KeyLink } from './key-links.js';
import {
  NO_INPUT,
  filtered,
  inexact,
  projected,
  selected,
  united,
  valueOver,
  type KeyRows,
} from './key-rows.js';
import { leafRows, type ScanSql } from './leaf-rows.js';
import { groupedRows, topRows } from './summary-rows.js';

/** How many joins away a table may still rule out a giver's rows. The query grows with each. */
const MOST_HOPS = 3;

/**
 * A query whose one column has at least the giver's keys. It joins nothing: of a join it takes the side that has the
 * key, and uses the other only to rule rows out, so it never has more rows than one of the tables.
 */
export function giverRows(
  { relation, key, links }: KeyGiver,
  scanSql: ScanSql,
  hops = MOST_HOPS,
): KeyRows | undefined {
  const rows = new GiverWriter(scanSql, hops).rowsOf(relation, columnsOf(key)[0], links);
  const keys = rows && projected(rows, [key]);
  return keys?.known.has(0) ? keys : undefined;
}

/** Throughout, `focus` is the position of the column that is needed most. */
class GiverWriter {
  constructor(
    private readonly scanSql: ScanSql,
    private readonly hops: number,
  ) {}

  rowsOf(relation: Relation, focus: number | undefined, links: readonly KeyLink[]): KeyRows | undefined {
    const below = (input: Relation, inner = focus, position = 0): KeyRows | undefined =>
      this.rowsOf(input, inner, linksBelow(relation, position, links));
    const behind = (values: readonly Filter[]): number => columnsOf(values[focus ?? 0] ?? OPAQUE)[0] ?? 0;
    switch (relation.kind) {
      case 'select': {
        const rows = below(relation.input, behind(relation.outputs));
        return rows && projected(filtered(rows, relation.conditions), relation.outputs);
      }
      case 'join':
        return this.joinRows(relation, focus ?? 0, links);
      case 'group': {
        const rows = below(relation.input, behind(relation.groups));
        return rows && groupedRows(rows, relation);
      }
      case 'unnest': {
        const rows = below(relation.input, Number(focus) < relation.input.width ? focus : 0);
        return rows && unnested(rows, relation.input.width, relation.lists);
      }
      case 'sort':
        return below(relation.input);
      case 'limit': {
        const { input, count } = relation;
        const rows = below(input);
        return (
          rows &&
          (input.kind === 'sort' && count !== undefined ? topRows(rows, input.order, count) : inexact(rows))
        );
      }
      case 'partition':
      case 'reference': {
        const rows = below(relation.kind === 'partition' ? relation.input : relation.target);
        return rows && inexact(rows);
      }
      case 'union': {
        const branches = relation.inputs.map((input, position) => below(input, focus, position));
        return branches.every((rows) => rows !== undefined) ? united(branches, relation.width) : undefined;
      }
      default: {
        const rows = leafRows(relation, this.scanSql);
        return rows && links.reduce((kept, link) => this.linked(kept, link), rows);
      }
    }
  }

  /** From the side that has the column, or else from the other, if the join equates the column with a value there. */
  private joinRows(join: Join, focus: number, links: readonly KeyLink[]): KeyRows | undefined {
    const [left, right] = join.sides;
    const [side, other] = focus < right.offset ? [left, right] : [right, left];
    const rowsFrom = (from: JoinSide, inner: number | undefined): KeyRows | undefined =>
      this.rowsOf(from.relation, inner, linksBelow(join, join.sides.indexOf(from), links));

    const own = rowsFrom(side, focus - side.offset);
    if (own) return placed(own, side, other);
    const equal = isAlwaysMatched(side) ? equatedColumns(other).get(focus - side.offset) : undefined;
    const others = equal && rowsFrom(other, columnsOf(equal)[0]);
    return others && placed(others, other, side);
  }

  private linked(rows: KeyRows, { target, operator, giver }: KeyLink): KeyRows {
    const value = this.hops > 0 && isEquality(operator) ? valueOver(rows, target) : undefined;
    const keys = value === undefined ? undefined : giverRows(giver, this.scanSql, this.hops - 1);
    if (!keys) return rows;
    return {
      ...rows,
      sql: `SELECT * FROM (${rows.sql}) SEMI JOIN (${keys.sql}) AS keys(key) ON ${value} ${operator} key`,
      consulted: [...rows.consulted, ...keys.origins, ...keys.consulted],
    };
  }
}

function isAlwaysMatched({ needsMatch, isOptional }: JoinSide): boolean {
  return needsMatch && !isOptional;
}

/** One side's rows as the join's. */
function placed(rows: KeyRows, side: JoinSide, other: JoinSide): KeyRows {
  const values = Array.from<Filter>({ length: side.relation.width + other.relation.width }).fill(OPAQUE);
  values.splice(side.offset, side.relation.width, ...allPassed(side.relation.width));
  if (isAlwaysMatched(side))
    for (const [index, value] of equatedColumns(side)) values[other.offset + index] = value;

  const comparable = side.conditions
    .filter(({ operator }) => side.needsMatch && !operator.startsWith('IS '))
    .map(({ own }): Filter => ({ kind: 'not', operand: { kind: 'is-null', operand: own } }));
  const found = projected(filtered(rows, comparable), values);
  const nulls = selected(
    NO_INPUT,
    values.map(() => 'NULL'),
  );
  return inexact(side.isOptional ? united([found, nulls], values.length) : found);
}

function unnested(rows: KeyRows, width: number, lists: readonly Filter[]): KeyRows {
  const given = lists.map((list) => valueOver(rows, list));
  if (given.includes(undefined)) return inexact(rows);
  const kept = Array.from({ length: width }, (_, index) =>
    rows.known.has(index) ? columnAt(index) : undefined,
  );
  return selected(rows, [...kept, ...given.map((list) => `unnest(${list})`)]);
}
