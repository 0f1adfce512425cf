import type { Catalog } from '../../catalog/catalog.js';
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
  /** The row keys of the scans that fetch theirs. */
  private readonly keys = new Map<ForeignRelation, readonly Column[]>();

  constructor(
    private readonly mentioned: readonly ForeignRelation[],
    private readonly catalog: Catalog,
    private readonly session: SessionState,
  ) {
    this.relations = [...mentioned];
  }

  withPendingChanges(markedSql: string): string {
    const views = this.mentioned.map((relation, index) => {
      const stages = this.session.transaction.staged.filled(relation.oid);
      if (!stages.some(({ rowCount, log }) => rowCount > 0 || log)) return scanMark(index);
      const key = stages.find(({ log }) => log)?.log?.key ?? [];
      return `(SELECT ${listOf(relation.columns.keys())} FROM ${this.viewOf(index, relation, key)})`;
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
    const { oid, slotsOf, reader } = relation;
    const source =
      this.session.narrowedSources.get(oid) ??
      sourceOf(catalog.get('foreign', slotsOf ?? oid), reader, catalog, connectors);
    if (slotsOf === undefined) return withKey(source, this.keys.get(relation) ?? []);
    return sourceOfSlots(
      source,
      relation.columns.map(({ name, type }) => ({ name, type })),
    );
  }

  private viewOf(index: number, relation: ForeignRelation, key: readonly Column[]): string {
    const keyed = { ...relation, columns: [...relation.columns, ...key] };
    this.relations[index] = keyed;
    this.keys.set(keyed, key);
    return pendingViewSql(scanMark(index), this.session.transaction.staged.filled(relation.oid), key);
  }
}

/** To the planner the key's columns are the table's. The connector still sees the table as it was registered. */
function withKey(source: Source, key: readonly Column[]): Source {
  if (key.length === 0) return source;
  const { connector, table } = source;
  const keyed = {
    ...scanningBy(connector, (_, request, context) => connector.scan(table, request, context)),
    takesUuids: connector.takesUuids,
  };
  return { connector: keyed, table: { ...table, columns: [...table.columns, ...key] } };
}
