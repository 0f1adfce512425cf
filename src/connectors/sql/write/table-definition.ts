import type { Column } from '../../api/column.js';
import { invalidOption } from '../../api/invalid-option.js';
import type { Dialect } from '../database.js';
import type { TableName } from '../target.js';

export function quoteTable({ schema, table }: TableName, dialect: Dialect): string {
  return [schema, table].flatMap((name) => (name === undefined ? [] : dialect.quoteName(name))).join('.');
}

/** What follows CREATE TABLE. */
export function tableDefinition(
  name: TableName,
  columns: readonly Column[],
  key: readonly string[] | undefined,
  dialect: Dialect,
): string {
  const quoted = (column: Column): string => dialect.quoteName(column.field ?? column.name);
  const keyColumns = (key ?? []).map((wanted) => {
    const column = columns.find((candidate) => candidate.name === wanted);
    if (!column) throw invalidOption('primary_key', `names "${wanted}", which is no column of the table`);
    return column;
  });
  const items = columns.map(
    (column) => `${quoted(column)} ${dialect.typeOf(column.type, keyColumns.includes(column))}`,
  );
  if (keyColumns.length > 0) items.push(`PRIMARY KEY (${keyColumns.map(quoted).join(', ')})`);
  return `${quoteTable(name, dialect)} (${items.join(', ')})`;
}
