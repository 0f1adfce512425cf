import type { Column } from '../api/column.js';
import type { RemoteTable, RemoteValue } from './remote-table.js';

/** No SQL can spell this, so the fields that begin with it are those of a key. */
const MARK = '\0';

/** The row's version, and then its locators, under names that `columns` do not have. */
export function rowKey(remote: RemoteTable, columns: readonly Column[]): Column[] {
  let prefix = '_row_';
  while (columns.some(({ name }) => name.startsWith(prefix))) prefix = `_${prefix}`;
  return keyValues(remote).map((_, index) => ({
    name: `${prefix}${index === 0 ? 'version' : `key_${index}`}`,
    type: { kind: 'text' },
    field: `${MARK}${index}`,
  }));
}

export function keyValues({ version, locators }: RemoteTable): RemoteValue[] {
  return [{ selected: version, type: { kind: 'text' } }, ...locators];
}

/** What a column of the key reads. Nothing for any other column. */
export function keyValue(remote: RemoteTable, { field }: Column): RemoteValue | undefined {
  return field?.startsWith(MARK) ? keyValues(remote)[Number(field.slice(MARK.length))] : undefined;
}
