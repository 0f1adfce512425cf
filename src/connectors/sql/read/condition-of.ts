import type { Column } from '../../api/column.js';
import type { Predicate } from '../../api/predicate.js';
import { remoteColumn, type RemoteColumn, type RemoteTable, type ValueTest } from '../remote-table.js';
import { joined, rendered, sql, type Sql } from '../sql.js';
import { familyOf, nullsAgree, valuesAgree } from './agreement.js';
import { asNumberTest, caseBlindSuperset, isUuidTest, withOwnSpellings } from './recast-test.js';

/** What the source is asked. It holds wherever the predicate does, and if it is exact, nowhere else. */
interface Condition {
  /** Absent if it always holds. */
  readonly sql?: Sql;
  readonly isExact: boolean;
}

const UNKNOWN: Condition = { isExact: false };

/** The protocols count a statement's values in 16 bits. */
const MOST_VALUES = 60_000;

export function conditionOf(
  predicate: Predicate,
  columns: readonly Column[],
  remote: RemoteTable,
): Condition {
  const translate = (node: Predicate): Condition => {
    if (node.kind === 'true') return { isExact: true };
    if ('operands' in node) return combined(node.kind, node.operands.map(translate));
    const column = columns.find(({ name }) => name === node.column);
    const there = column && remoteColumn(remote, column);
    if (!there || node.kind === 'search') return UNKNOWN;
    if (node.kind === 'compare' || node.kind === 'in' || node.kind === 'like')
      return tested(node, column, there);
    if (!nullsAgree(column.type, there.type)) return UNKNOWN;
    return { sql: node.kind === 'null' ? there.nullTest : `NOT (${there.nullTest})`, isExact: true };
  };
  return combined('and', [translate(predicate)]);
}

export function whereClause(conditions: readonly (Sql | undefined)[]): Sql {
  const given = conditions.filter((condition) => condition !== undefined);
  return given.length > 0 ? sql` WHERE ${joined(given, ' AND ')}` : '';
}

function tested(test: ValueTest, { type }: Column, there: RemoteColumn): Condition {
  const exactly = (asked: ValueTest | undefined): Condition => {
    const condition =
      asked?.kind === 'in' && asked.values.length === 0 ? 'false' : asked && there.conditionOf(asked);
    return condition === undefined ? UNKNOWN : { sql: condition, isExact: true };
  };
  if (type.kind === 'uuid')
    return there.type.kind === 'uuid' && isUuidTest(test, there) ? exactly(test) : UNKNOWN;
  if (!valuesAgree(type, there.type)) {
    const isText = type.kind === 'text' || type.kind === 'varchar';
    return isText ? exactly(withOwnSpellings(test, there.type)) : UNKNOWN;
  }
  if (type.kind === 'bool' && familyOf(there.type) === 'exact') return exactly(asNumberTest(test));
  if (test.kind === 'like' && test.ignoreCase) return { ...exactly(caseBlindSuperset(test)), isExact: false };
  return exactly(test);
}

function combined(kind: 'and' | 'or', operands: readonly Condition[]): Condition {
  const kept: Sql[] = [];
  let [isExact, room] = [true, MOST_VALUES];
  for (const operand of operands) {
    const count = rendered(operand.sql ?? '', String).values.length;
    const fits = count <= room;
    isExact &&= operand.isExact && fits;
    if (operand.sql !== undefined && fits) {
      kept.push(operand.sql);
      room -= count;
    } else if (kind === 'or') return { isExact: operand.isExact && fits };
  }
  if (kept.length === 0) return { isExact: isExact && kind === 'and' };
  return { sql: kind === 'and' ? joined(kept, ' AND ') : sql`(${joined(kept, ' OR ')})`, isExact };
}
