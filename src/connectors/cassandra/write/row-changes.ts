import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import { changedKey, nullKey, undeclaredKey } from '../../keyed/key-errors.js';
import { withinColumn } from '../../keyed/within-column.js';
import type { Statement } from '../client/cassandra-session.js';
import { MAX_KEY_BYTES } from '../read/restrictions.js';
import type { Binding } from '../schema/bind-columns.js';
import { quoted } from '../schema/cql-type.js';
import {
  columnsIn,
  nameList,
  primaryKeyOf,
  type CqlColumn,
  type TableSchema,
} from '../schema/table-schema.js';
import { encodeColumn } from '../values/encode-value.js';
import { identityOf, parseRowKey, rowKeyColumns, type Values } from '../values/row-key.js';

export interface RowChange {
  readonly key: string;
  /** Absent if there is nothing to send. */
  readonly statement?: Statement;
  /** For a removal, the row's key. */
  readonly removed?: Values;
}

/** Turns a table's rows into statements. A partition with only static values shows as a row without a clustering key. */
export class RowChanges {
  private readonly primaryKey: readonly CqlColumn[];
  private readonly partitionKey: readonly CqlColumn[];
  private readonly rowKey: readonly CqlColumn[];

  constructor(
    private readonly schema: TableSchema,
    private readonly bindings: readonly Binding[],
  ) {
    this.primaryKey = primaryKeyOf(schema);
    this.partitionKey = columnsIn(schema, 'partition_key');
    this.rowKey = rowKeyColumns(schema, bindings);
  }

  removal(rowKey: string): RowChange {
    const removed = parseRowKey(rowKey, this.rowKey);
    const statement = this.isWhole(removed)
      ? keyed(`DELETE FROM ${this.schema.name}`, this.primaryKey, removed)
      : undefined;
    return { key: identityOf(removed, this.primaryKey), statement, removed };
  }

  insertion(row: TextRow): RowChange {
    const values = new Map(
      this.bindings.map((binding, index) => [binding.source, encoded(binding, row[index])]),
    );
    if (values.size < this.bindings.length)
      throw new SluiceError(
        SqlState.duplicateColumn,
        "a write needs each of the source's columns to be declared only once",
      );
    const undeclared = this.primaryKey.find((column) => !values.has(column));
    if (undeclared) throw undeclaredKey(undeclared.name);
    return this.upsert(values);
  }

  update(rowKey: string, row: TextRow, assigned: readonly Column[]): RowChange {
    const earlier = parseRowKey(rowKey, this.rowKey);
    const key = this.isWhole(earlier) ? this.primaryKey : this.partitionKey;
    const values = new Map(key.map((column) => [column, earlier.get(column) ?? null]));
    for (const [index, binding] of this.bindings.entries()) {
      const { column, source } = binding;
      if (!assigned.some(({ name }) => name === column.name)) continue;
      const value = encoded(binding, row[index]);
      if (
        earlier.has(source) &&
        identityOf(earlier, [source]) === identityOf(new Map([[source, value]]), [source])
      )
        continue;
      if (this.primaryKey.includes(source)) throw changedKey(column.name);
      if (value || key === this.primaryKey || source.role === 'static') values.set(source, value);
    }
    return values.size > key.length ? this.upsert(values) : { key: identityOf(values, this.primaryKey) };
  }

  /** Also for UPDATE, as a row that CQL's UPDATE has made would vanish with its last value. */
  private upsert(values: Values): RowChange {
    const columns = [...values.keys()];
    const hasRow = columns.some(({ role }) => role === 'clustering' || role === 'regular');
    for (const column of hasRow ? this.primaryKey : this.partitionKey)
      this.assertKey(column, values.get(column));
    const text = `INSERT INTO ${this.schema.name} (${nameList(columns)}) VALUES (${columns.map(() => '?').join(', ')})`;
    return { key: identityOf(values, this.primaryKey), statement: { text, values: [...values.values()] } };
  }

  private assertKey(column: CqlColumn, value: Buffer | null | undefined): void {
    if (!value) throw nullKey(column.name);
    const least = this.partitionKey.length === 1 && column.role === 'partition_key' ? 1 : 0;
    if (value.length < least || value.length > MAX_KEY_BYTES)
      throw new SluiceError(
        SqlState.checkViolation,
        `column "${column.name}": a key must be ${least} to ${MAX_KEY_BYTES} bytes long`,
      );
  }

  /** False for the row that stands for static values alone. */
  private isWhole(key: Values): boolean {
    const [absent] = this.primaryKey.filter((column) => !key.get(column));
    // The driver also reads a number of no bytes as NULL, and then the row's key is lost.
    if (absent && (absent.role !== 'clustering' || columnsIn(this.schema, 'static').length === 0))
      throw nullKey(absent.name);
    return !absent;
  }
}

/** The statement that begins with `start`, for the rows that have the given values of `columns`. */
export function keyed(
  start: string,
  columns: readonly CqlColumn[],
  values: Values,
  first: readonly Buffer[] = [],
): Statement {
  return {
    text: `${start} WHERE ${columns.map(({ name }) => `${quoted(name)} = ?`).join(' AND ')}`,
    values: [...first, ...columns.map((column) => values.get(column) ?? null)],
  };
}

function encoded({ column, source }: Binding, text: string | null = null): Buffer | null {
  return text === null ? null : withinColumn(column, () => encodeColumn(text, column.type, source.type));
}
