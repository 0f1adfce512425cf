import type { Column } from '../../connectors/api/column.js';
import { columnAt, storageType } from '../../duckdb-sql/storage-type.js';
import type { ChangeLog, Stage } from './stage.js';

/*
 * Queries over a stage. Their columns go by position: the table's, and then those of the row key.
 */

/** The columns of a stage's rows as its transaction sees them. Where a row came from says nothing of where it will lie. */
export function stagedValuesSql({ source: { connector, table } }: Stage): string {
  const values = table.columns.map((column, index) =>
    connector.isMetadata?.(column) ? nullSql(column, index) : columnAt(index),
  );
  return values.join(', ');
}

/** What follows FROM in a query for the inserted rows that no later one has replaced. */
function insertedRowsSql({ storage, upsertKey }: Pick<Stage, 'storage' | 'upsertKey'>): string {
  if (!upsertKey) return storage;
  return `${storage} WHERE rowid IN (SELECT max(rowid) FROM ${storage} GROUP BY ${listOf(upsertKey)})`;
}

/** Those rows, in their order. The IN of an upsert is a join, which keeps none. */
export function insertedInOrderSql(stage: Stage): string {
  return `SELECT * FROM ${insertedRowsSql(stage)}${stage.upsertKey ? ' ORDER BY rowid' : ''}`;
}

/** The last entry for each row of the source, if it leaves the row so. */
export function loggedRowsSql(stage: Stage, log: ChangeLog, state: 'deleted' | 'updated'): string {
  const key = listOf(keyPositions(stage, log.key));
  return `SELECT * EXCLUDE (is_deleted, step) FROM ${log.storage}
    QUALIFY step = max(step) OVER (PARTITION BY ${key}) AND is_deleted = ${state === 'deleted'} ORDER BY rowid`;
}

/**
 * A table as its transaction sees it, in parentheses. `scan` is a relation of the source's rows with the columns of `key`,
 * which a stage with a log needs, and then `extra`. Those are NULL in changed rows. Two more columns follow: `staged_row`
 * has an inserted row's `rowid`, and `identity` tells equal rows apart. A row number would do that too, but no filter
 * passes through one.
 */
export function pendingViewSql(
  scan: string,
  stages: readonly Stage[],
  key: readonly Column[],
  extra: readonly Column[] = [],
): string {
  let rows = `SELECT *, CAST(NULL AS BIGINT) AS staged_row, uuid() AS identity FROM ${scan}`;
  for (const stage of stages) {
    const { log, upsertKey } = stage;
    const positions = keyPositions(stage, key);
    const first = stage.table.columns.length + key.length;
    const unknown = extra.map((column, index) => nullSql(column, first + index));
    if (log) {
      const updated = loggedRowsSql(stage, log, 'updated');
      rows = `${without(rows, log.storage, positions)} UNION ALL SELECT ${['*', ...unknown].join(', ')}, NULL, uuid() FROM (${updated})`;
    }
    if (stage.rowCount === 0) continue;
    const values = [
      stagedValuesSql(stage),
      ...key.map((column, index) => nullSql(column, positions[index] ?? 0)),
      ...unknown,
    ];
    if (upsertKey) rows = without(rows, stage.storage, upsertKey);
    rows += ` UNION ALL SELECT ${values.join(', ')}, rowid, uuid() FROM ${insertedRowsSql(stage)}`;
  }
  return `(${rows})`;
}

export function listOf(positions: Iterable<number>): string {
  return Array.from(positions, (position) => columnAt(position)).join(', ');
}

function keyPositions({ table }: Stage, key: readonly Column[]): number[] {
  return key.map((_, index) => table.columns.length + index);
}

function without(rows: string, storage: string, positions: readonly number[]): string {
  const equal = positions.map(columnAt).map((name) => `kept.${name} IS NOT DISTINCT FROM gone.${name}`);
  return `SELECT kept.* FROM (${rows}) AS kept ANTI JOIN ${storage} AS gone ON ${equal.join(' AND ')}`;
}

function nullSql({ type }: Column, position: number): string {
  return `CAST(NULL AS ${storageType(type)}) AS ${columnAt(position)}`;
}
