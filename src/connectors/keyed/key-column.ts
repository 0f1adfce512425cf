import type { Column } from '../api/column.js';

/** The column that an option names for a new table's key: by its name or its field, or else in any letter case. */
export function findKeyColumn(name: string, columns: readonly Column[]): Column | undefined {
  return (
    columns.find((each) => each.name === name || each.field === name) ??
    columns.find((each) => each.name.toLowerCase() === name.toLowerCase())
  );
}
