import type { SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import type { Aggregate, AggregateRequest } from '../../api/offers.js';
import type { Scan } from '../../api/table-connector.js';
import type { Field } from '../database.js';
import { remoteColumn, type RemoteTable, type RemoteValue } from '../remote-table.js';
import type { Link } from '../sessions/link.js';
import { sql } from '../sql.js';
import { familyOf, nullsAgree, valuesAgree } from './agreement.js';
import { conditionOf, whereClause } from './condition-of.js';
import { queryPart, shownQuery } from './query-part.js';

type Result = RemoteValue & Field;

const COUNT: SqlType = { kind: 'int8' };
const HAVE_EXTREMES = ['exact', 'instant', 'text', 'float4', 'float8', 'time'];

/** Nothing unless the source would filter, group and sum exactly as Sluice does. */
export async function aggregateTable(
  link: Link,
  columns: readonly Column[],
  request: AggregateRequest,
): Promise<Scan | undefined> {
  const remote = await link.inspect();
  const filter = conditionOf(request.predicate, columns, remote);
  const groups = request.groups.map((column) => groupOf(column, remote));
  const aggregates = request.aggregates.map((aggregate) => resultOf(aggregate, remote));
  const fields = [...groups, ...aggregates];
  if (!filter.isExact || fields.length === 0 || !fields.every((field) => field !== undefined))
    return undefined;

  const grouping = groups.length > 0 ? ` GROUP BY ${groups.map((group) => group?.key).join(', ')}` : '';
  const list = fields.map(({ selected }) => selected).join(', ');
  const query = sql`SELECT ${list} FROM ${remote.source} AS t${whereClause([filter.sql])}${grouping}`;
  return { parts: [queryPart(link, query, fields)], remoteQuery: shownQuery(query, link.dialect) };
}

function groupOf(column: Column, remote: RemoteTable): (Result & { key: string }) | undefined {
  const { type, selected, ordered, digest } = remoteColumn(remote, column);
  const key = ordered ?? (type.kind === 'uuid' ? selected : undefined);
  if (key === undefined || !valuesAgree(column.type, type)) return undefined;
  return {
    name: column.name,
    type,
    key: digest ?? key,
    selected: digest === undefined ? key : `min(${key})`,
  };
}

function resultOf({ function: name, column }: Aggregate, remote: RemoteTable): Result | undefined {
  if (!column) return { name, type: COUNT, selected: 'count(*)' };
  const { type, selected, ordered } = remoteColumn(remote, column);
  const result = (value: string, resultType: SqlType): Result => ({
    name: column.name,
    type: resultType,
    selected: `${name}(${value})`,
  });
  if (name === 'count') return nullsAgree(column.type, type) ? result(selected, COUNT) : undefined;
  if (ordered === undefined || !valuesAgree(column.type, type)) return undefined;
  const family = familyOf(column.type);
  if (name !== 'sum') return HAVE_EXTREMES.includes(family) ? result(ordered, type) : undefined;
  // A sum of floats depends on their order.
  return family === 'exact' ? result(ordered, { kind: 'numeric' }) : undefined;
}
