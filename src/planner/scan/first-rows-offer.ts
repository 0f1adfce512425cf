import type { Column } from '../../connectors/api/column.js';
import type { SortKey } from '../../connectors/api/offers.js';
import type { ScanRequest } from '../../connectors/api/table-connector.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { exactSql } from '../plan/filter-sql.js';
import type { PlanningContext } from '../planning-context.js';
import type { ScanNeeds } from './scan-needs.js';

/** A LIMIT, with or without an order, that a source is offered. */
export class FirstRowsOffer {
  private constructor(
    readonly count: number,
    /** Empty for a plain limit. */
    readonly order: readonly SortKey[],
    private readonly condition: string,
    private readonly columns: readonly Column[],
  ) {}

  /** It is of use only where the rows that pass can be counted, and the order is by bare columns. */
  static of(
    { first, filter }: ScanNeeds,
    columns: readonly Column[],
    context: PlanningContext,
  ): FirstRowsOffer | undefined {
    if (!first || !context.pushdown) return undefined;
    const condition = exactSql(filter, {
      hasColumn: () => true,
      hasCall: ({ name }) => context.functions.isRepeatable(name),
    });
    const order = first.order.flatMap(({ value, descending, nullsFirst }) => {
      const column = value.kind === 'column' ? columns[value.index] : undefined;
      return column ? { column, descending, nullsFirst } : [];
    });
    if (!condition || order.length < first.order.length) return undefined;
    const distinct = order.filter(
      (key, index) => order.findIndex(({ column }) => column === key.column) === index,
    );
    return new FirstRowsOffer(first.count, distinct, condition, columns);
  }

  request(count: number): Pick<ScanRequest, 'limit' | 'top'> {
    return this.order.length > 0 ? { top: { order: this.order, count } } : { limit: count };
  }

  /**
   * Those of the rows that are sure to be among the first, when the source was asked for `asked`. Beyond the first
   * `asked` of all parts together, one part may have rows that come after those that another has held back.
   */
  certainSql(rows: string, asked: number): string {
    if (this.order.length === 0) return `SELECT 1 FROM (${rows}) WHERE ${this.condition}`;
    const keys = this.order.map(
      ({ column, descending, nullsFirst }) =>
        `${columnAt(this.columns.indexOf(column))} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    );
    const first = `SELECT ${this.condition} IS TRUE AS passes FROM (${rows}) ORDER BY ${keys.join(', ')}, passes DESC LIMIT ${asked}`;
    return `SELECT 1 FROM (${first}) WHERE passes`;
  }
}
