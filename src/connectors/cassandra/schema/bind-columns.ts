import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { columnNames } from '../../../formats/field-names.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import type { CqlColumn, TableSchema } from './table-schema.js';
import { sqlTypeOf } from './type-mapping.js';

/** A column of Sluice's table, and the one of Cassandra's that it stands for. */
export interface Binding {
  readonly column: Column;
  readonly source: CqlColumn;
}

export function bindColumns(columns: readonly Column[], schema: TableSchema): Binding[] {
  return columns.map((column) => ({ column, source: sourceOf(column, schema) }));
}

export function describeColumns({ columns }: TableSchema): Column[] {
  const names = columnNames(columns.map(({ name }) => name));
  return columns.map((source, index) => {
    const { name: field } = source;
    const name = names[index] ?? field;
    return { name, type: describedType(source), ...(name !== field && { field }) };
  });
}

/** A predicate has no constants for `uuid`, so a key of that type would never find its partition. */
function describedType({ type, role, isIndexed }: CqlColumn): SqlType {
  const usual = sqlTypeOf(type);
  const findsRows = role === 'partition_key' || role === 'clustering' || isIndexed;
  return usual.kind === 'uuid' && findsRows ? { kind: 'text' } : usual;
}

function sourceOf({ name, field }: Column, { columns }: TableSchema): CqlColumn {
  const similar = columns.filter(
    (each) => field === undefined && each.name.toLowerCase() === name.toLowerCase(),
  );
  const source =
    columns.find((each) => each.name === (field ?? name)) ?? (similar.length === 1 ? similar[0] : undefined);
  if (source) return source;
  throw new SluiceError(SqlState.undefinedColumn, `the source's table has no column "${field ?? name}"`, {
    detail: `Its columns are: ${columns.map((each) => each.name).join(', ')}.`,
    hint: 'The column option "field" names a column of the source exactly.',
  });
}
