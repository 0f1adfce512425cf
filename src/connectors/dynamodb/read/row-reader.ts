import { SluiceError } from '../../../errors/sluice-error.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import { withinColumn } from '../../keyed/within-column.js';
import type { Item } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';
import type { Binding } from '../values/binding.js';
import { keyText, SNAPSHOT, snapshotOf } from '../values/item-key.js';
import { readAttribute } from '../values/read-attribute.js';

/** Those whose attributes it takes to fill `columns`. */
export function usedBindings(columns: readonly Column[], bindings: readonly Binding[]): readonly Binding[] {
  const names = columns.map(({ name }) => name);
  return names.includes(SNAPSHOT.name)
    ? bindings
    : bindings.filter(({ column }) => names.includes(column.name));
}

export function rowReader(
  columns: readonly Column[],
  bindings: readonly Binding[],
  keys: readonly KeyAttribute[],
): (item: Item) => TextRow {
  const readers = columns.map((column): ((item: Item) => string | null) => {
    const binding = bindings.find((each) => each.column.name === column.name);
    // Sluice fills in what is neither an attribute nor the snapshot.
    if (!binding && column.name !== SNAPSHOT.name) return () => null;
    if (!binding) return (item) => snapshotOf(item, keys, bindings);
    return (item) => withinColumn(column, () => readAttribute(binding.valueIn(item), column.type));
  });
  return (item) => {
    try {
      return readers.map((read) => read(item));
    } catch (error) {
      throw SluiceError.from(error).within(`item ${keyText(item, keys)}`);
    }
  };
}
