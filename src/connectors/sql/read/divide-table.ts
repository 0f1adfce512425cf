import type { Column } from '../../api/column.js';
import type { Division } from '../../api/division.js';
import { invalidOption } from '../../api/invalid-option.js';
import { remoteColumn, type RemoteColumn, type RemoteTable } from '../remote-table.js';
import type { Link } from '../sessions/link.js';
import { targetOf } from '../target.js';
import { familyOf, valuesAgree } from './agreement.js';

/** More pieces than splits make up for a value that many rows have. */
const PIECES_PER_SPLIT = 8;

/** What sorts among numbers and dates and is none, MySQL's zero dates included. */
const NO_BOUND = /^(NaN|-?infinity|\d{4}-(00-|\d\d-00).*)$/i;

/** By `partition_column`, or else by the first column of the primary key. The source counts its rows, so gaps do no harm. */
export async function divideTable(
  link: Link,
  columns: readonly Column[],
  count: number,
): Promise<Division[]> {
  const remote = await link.inspect();
  const { partition_column: chosen } = link.options;
  const name = chosen ?? (await keyColumnOf(remote, link));
  if (name === undefined) return [];
  const key = remoteColumn(remote, { name });
  const column = columns.find((each) => remoteColumn(remote, each) === key && takesRanges(each, key));
  if (!column && chosen === undefined) return [];
  if (!column)
    throw invalidOption(
      'partition_column',
      "must name one of the table's columns, declared with the source's type",
    );

  const rows = `FROM ${remote.source} AS t WHERE NOT (${key.nullTest})`;
  return link.reading(async (session) => {
    const total = Number((await session.query(`SELECT count(*) ${rows}`))[0]?.[0]);
    const step = Math.ceil(total / (count * PIECES_PER_SPLIT)) || 1;
    const ranked = `SELECT ${key.selected} AS v, row_number() OVER (ORDER BY ${key.ordered}) - 1 AS n ${rows}`;
    const starts = await session.query(
      `SELECT v, n FROM (${ranked}) AS r WHERE mod(n, ${step}) = 0 ORDER BY n`,
    );
    const pieces = starts
      .map(([from, before]) => ({
        from: withZone(from ?? '', key),
        size: Math.min(step, Math.max(total - Number(before), 1)),
      }))
      .filter(({ from }) => familyOf(key.type) === 'text' || !NO_BOUND.test(from));
    return [{ column: column.name, pieces }];
  });
}

/** Sessions are in UTC, but not every database's text says so. */
function withZone(text: string, { type }: RemoteColumn): string {
  return type.kind === 'timestamptz' ? text.replace(/(:\d\d(\.\d+)?)$/, '$1+00') : text;
}

async function keyColumnOf({ schema }: RemoteTable, link: Link): Promise<string | undefined> {
  const target = targetOf(link.options);
  if (schema === undefined || !('table' in target)) return undefined;
  const rows = await link.reading((session) => session.query(link.dialect.keyColumn(schema, target.table)));
  return rows[0]?.[0] ?? undefined;
}

/** Whether the source sorts it as Sluice does, and a value's text means the same in every session. */
function takesRanges({ type }: Column, key: RemoteColumn): boolean {
  if (key.ordered === undefined || key.digest !== undefined || !valuesAgree(type, key.type)) return false;
  const family = familyOf(type);
  if (family === 'instant') return type.kind === key.type.kind;
  return ['exact', 'text', 'uuid', 'float8'].includes(family) && type.kind !== 'bpchar';
}
