import type { Comparison, Constant } from '../../api/predicate.js';
import type { RemoteColumn } from '../remote-table.js';
import { sql, type Sql } from '../sql.js';
import { familyOf } from './agreement.js';

export function canBeCut({ type }: RemoteColumn): boolean {
  return ['exact', 'instant', 'float4', 'float8'].includes(familyOf(type));
}

/**
 * At most `count` conditions, of which each row meets exactly one. `least` and `most` only say where to cut: the first
 * range and the last are open, and the first has the NULLs too.
 */
export function cutRanges(
  column: RemoteColumn,
  least: string | null,
  most: string | null,
  count: number,
): (Sql | undefined)[] {
  const family = familyOf(column.type);
  const [from, to] = [positionOf(least, family), positionOf(most, family)];
  const positions = Array.from(
    { length: count - 1 },
    (_, index) => from + ((to - from) / count) * (index + 1),
  );
  const distinct = new Set(
    positions.map((position) => (family.startsWith('float') ? position : Math.ceil(position))),
  );
  const cuts = [...distinct].flatMap((position) => {
    if (!Number.isFinite(position) || position <= from) return [];
    const test = (operator: Comparison): Sql | undefined =>
      column.conditionOf({
        kind: 'compare',
        column: column.name,
        operator,
        value: constantAt(position, family),
      });
    const [below, onward] = [test('<'), test('>=')];
    return below && onward ? [{ below, onward }] : [];
  });
  const [first] = cuts;
  if (!first) return [undefined];
  return [
    column.isNullable ? sql`(${first.below} OR ${column.nullTest})` : first.below,
    ...cuts.map(({ onward }, index) => {
      const next = cuts[index + 1];
      return next ? sql`${onward} AND ${next.below}` : onward;
    }),
  ];
}

/** A number, or an instant's seconds since 1970. Not finite for what is neither. */
function positionOf(text: string | null, family: string): number {
  if (text === null) return NaN;
  if (family !== 'instant') return Number(text);
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?: ([\d:]{8})[\d.+]*)?$/.exec(text) ?? [];
  return Date.parse(`${day}T${time}Z`) / 1000;
}

function constantAt(position: number, family: string): Constant {
  if (family === 'instant') return { kind: 'instant', value: BigInt(position) * 1_000_000n };
  return family === 'exact'
    ? { kind: 'decimal', value: String(BigInt(position)) }
    : { kind: 'float', value: position };
}
