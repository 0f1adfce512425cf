import type { Column } from '../../api/column.js';
import type { SortKey } from '../../api/offers.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import type { Dialect } from '../database.js';
import { remoteColumn, type RemoteTable } from '../remote-table.js';
import { keyValue } from '../row-key.js';
import type { Link } from '../sessions/link.js';
import { sql, type Sql } from '../sql.js';
import { valuesAgree } from './agreement.js';
import { conditionOf, whereClause } from './condition-of.js';
import { queryPart, shownQuery } from './query-part.js';
import { rangeParts } from './range-parts.js';

export async function scanTable(link: Link, columns: readonly Column[], request: ScanRequest): Promise<Scan> {
  const { dialect, options } = link;
  const remote = await link.inspect();
  const fields = request.columns.map((column) => {
    const { selected, type } = keyValue(remote, column) ?? remoteColumn(remote, column);
    return { name: column.name, selected, type };
  });
  const own = columns.filter((column) => !keyValue(remote, column));
  const filter = conditionOf(request.predicate, own, remote).sql;
  const select = (range?: Sql): Sql =>
    sql`SELECT ${fields.map(({ selected }) => selected).join(', ')} FROM ${remote.source} AS t${whereClause([filter, range])}`;

  const ending = endingOf(request, remote, dialect);
  const query = [select(), ending ?? ''];
  const remoteQuery = shownQuery(query, dialect);
  if (ending !== undefined || options.partition_column === undefined || options.partitions === 1)
    return { parts: [queryPart(link, query, fields)], remoteQuery, limited: ending !== undefined };
  const column = remoteColumn(remote, { name: options.partition_column });
  return {
    parts: rangeParts(link, { source: remote.source, filter, column, select, fields }),
    remoteQuery: `${remoteQuery} -- in ${options.partitions} ranges of ${column.reference}`,
  };
}

/** The clauses that make the source stop early. */
function endingOf({ limit, top }: ScanRequest, remote: RemoteTable, dialect: Dialect): string | undefined {
  if (!top) return limit === undefined ? undefined : ` LIMIT ${limit}`;
  const items = top.order.map((key) => sortItem(key, remote, dialect));
  if (items.includes(undefined)) return undefined;
  return `${items.length > 0 ? ` ORDER BY ${items.join(', ')}` : ''} LIMIT ${top.count}`;
}

function sortItem(
  { column, descending, nullsFirst }: SortKey,
  remote: RemoteTable,
  dialect: Dialect,
): string | undefined {
  if (keyValue(remote, column)) return undefined;
  const { type, ordered, digest, isNullable } = remoteColumn(remote, column);
  if (ordered === undefined || digest !== undefined || !valuesAgree(column.type, type)) return undefined;
  // A word on NULLs may keep the source from using an index.
  if (!isNullable) return `${ordered}${descending ? ' DESC' : ''}`;
  return dialect.sortedWithNulls(ordered, descending, nullsFirst);
}
