import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Column } from '../api/column.js';

/** The columns that an option lists, each by its own name or as SQL would fold that. */
export function columnsNamed(option: string, names: readonly string[], columns: readonly Column[]): Column[] {
  return names.map((name) => {
    const column =
      columns.find((each) => each.name === name) ?? columns.find((each) => each.name === name.toLowerCase());
    if (column) return column;
    throw new SluiceError(SqlState.undefinedColumn, `column "${name}" of "${option}" does not exist`);
  });
}
