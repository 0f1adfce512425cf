import type { Catalog } from '../../catalog/catalog.js';
import { constantsTakenBy } from '../../catalog/sources/constants-taken.js';
import { sourceOfSplits } from '../../catalog/splits/source-of-splits.js';
import { scanningBy } from '../../catalog/sources/scanning-by.js';
import { sourceOf, type Source } from '../../catalog/sources/source-of.js';
import { sourceOfSlots } from '../../catalog/sources/source-of-slots.js';
import { sourceOfCall } from '../../catalog/sources/table-call.js';
import type { Column } from '../../connectors/api/column.js';
import { fillScans, scanMark } from '../../dialect/compilation.js';
import type { ForeignRelation } from '../../dialect/environment.js';
import type { SessionState } from '../session-state.js';
import { listOf, pendingViewSql } from '../transaction/stage-sql.js';

/**
 * The connectors' tables that a statement reads. What the transaction has done to them is laid over each scan in SQL,
 * before planning, so DuckDB's optimiser decides what may still be pushed down.
 */
export class StatementScans {
  /** By the number in each scan's mark. */
  readonly relations: ForeignRelation[];
  /** The columns that a scan has after the table's own: the row key's, and then the split columns. */
  private readonly added = new Map<ForeignRelation, readonly Column[]>();

  constructor(
    private readonly mentioned: readonly ForeignRelation[],
    private readonly catalog: Catalog,
    private readonly session: SessionState,
  ) {
    this.relations = mentioned.map((relation) => this.widened(relation, relation.splitColumns));
  }

  withPendingChanges(markedSql: string): string {
    const views = this.mentioned.map((relation, index) => {
      const stages = this.session.transaction.staged.filled(relation.oid);
      if (!stages.some(({ rowCount, log }) => rowCount > 0 || log)) return scanMark(index);
      const key = stages.find(({ log }) => log)?.log?.key ?? [];
      const { columns, splitColumns = [] } = relation;
      const positions = [...columns.keys(), ...splitColumns.map((_, at) => columns.length + key.length + at)];
      return `(SELECT ${listOf(positions)} FROM ${this.viewOf(index, relation, key, splitColumns)})`;
    });
    return fillScans(markedSql, views);
  }

  /** One more scan, with the columns of `pendingViewSql`. */
  addKeyed(relation: ForeignRelation, key: readonly Column[]): string {
    return this.viewOf(this.relations.length, relation, key);
  }

  sourceOf(relation: ForeignRelation): Source {
    const { catalog } = this;
    const { connectors } = this.session.services;
    if (relation.call) return sourceOfCall(relation, relation.call, catalog, connectors);
    const { oid, about, reader } = relation;
    const source =
      this.session.narrowedSources.get(oid) ??
      sourceOf(catalog.get('foreign', about?.table ?? oid), reader, catalog, connectors);
    if (!about) return withColumns(source, this.added.get(relation) ?? []);
    const columns = relation.columns.map(({ name, type }) => ({ name, type }));
    return about.kind === 'slots'
      ? sourceOfSlots(source, columns)
      : sourceOfSplits(source, columns, about.count);
  }

  private viewOf(
    index: number,
    relation: ForeignRelation,
    key: readonly Column[],
    extra: readonly Column[] = [],
  ): string {
    this.relations[index] = this.widened(relation, [...key, ...extra]);
    return pendingViewSql(scanMark(index), this.session.transaction.staged.filled(relation.oid), key, extra);
  }

  private widened(relation: ForeignRelation, columns: readonly Column[] = []): ForeignRelation {
    if (columns.length === 0) return relation;
    const wide = { ...relation, columns: [...relation.columns, ...columns] };
    this.added.set(wide, columns);
    return wide;
  }
}

/** To the planner these columns are the table's. The connector still sees the table as it was registered. */
function withColumns(source: Source, added: readonly Column[]): Source {
  if (added.length === 0) return source;
  const { connector, table } = source;
  const wide = {
    ...scanningBy(connector, (_, request, context) => connector.scan(table, request, context)),
    ...constantsTakenBy(connector),
  };
  return { connector: wide, table: { ...table, columns: [...table.columns, ...added] } };
}
