import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import type { Column } from '../../api/column.js';
import { changedKey, undeclaredKey } from '../../keyed/key-errors.js';
import { withinColumn } from '../../keyed/within-column.js';
import type { AttributeValue, Item, WriteRequest } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';
import type { Binding } from '../values/binding.js';
import { keyOf, keyText } from '../values/item-key.js';
import { writeAttribute } from '../values/write-attribute.js';
import { assertItemFits, isUnchanged, keyValue, likeEarlier } from './item-values.js';
import { unchangedSince, updateInput, type Assignment } from './update-input.js';

export type ItemChange = { readonly key: string } & (
  | { readonly kind: 'batched'; readonly request: WriteRequest }
  /** `input` is for UpdateItem. A `guarded` one fails if the item has changed since it was read. */
  | { readonly kind: 'merged' | 'guarded'; readonly input: object }
  | { readonly kind: 'needless' }
);

/** Turns a table's rows into DynamoDB's requests. */
export class ItemChanges {
  /** `spellings` has the name to write for each of `bindings`. */
  constructor(
    private readonly keys: readonly KeyAttribute[],
    private readonly bindings: readonly Binding[],
    private readonly spellings: readonly string[],
  ) {}

  removal(item: Item): ItemChange {
    return {
      key: keyText(item, this.keys),
      kind: 'batched',
      request: { DeleteRequest: { Key: keyOf(item, this.keys) } },
    };
  }

  /** A NULL is written as an absent attribute. */
  insertion(row: TextRow, inPlace: boolean): ItemChange {
    const undeclared = this.keys.find((key) => !this.bindings.some((binding) => binding.key === key));
    if (undeclared) throw undeclaredKey(undeclared.name);
    const assignments = this.bindings.map((binding, index): Assignment => [
      this.spellings[index] ?? binding.attribute,
      valueOf(binding, row[index] ?? null),
    ]);
    if (new Map(assignments).size < assignments.length)
      throw new SluiceError(SqlState.duplicateColumn, 'a write needs each attribute to have only one column');
    const item: Item = Object.fromEntries(
      assignments.flatMap(([name, value]) => (value ? [[name, value]] : [])),
    );
    const key = keyText(item, this.keys);
    assertItemFits(item, key);
    if (!inPlace) return { key, kind: 'batched', request: { PutRequest: { Item: item } } };
    const others = assignments.filter((_, index) => !this.bindings[index]?.key);
    return { key, kind: 'merged', input: updateInput(keyOf(item, this.keys), others) };
  }

  /** Only values that differ are written, as a column's type may not tell all that its attribute holds. */
  update(earlier: Item, row: TextRow, assigned: readonly Column[]): ItemChange {
    const assignments = this.bindings.flatMap((binding, index): Assignment[] => {
      const { column } = binding;
      const [before, text = null] = [binding.valueIn(earlier), row[index]];
      if (!assigned.some(({ name }) => name === column.name) || isUnchanged(before, text, column)) return [];
      if (binding.key) throw changedKey(column.name);
      const value = valueOf(binding, text);
      return [
        [
          binding.spellingIn(earlier) ?? this.spellings[index] ?? binding.attribute,
          value && likeEarlier(value, before),
        ],
      ];
    });
    const key = keyText(earlier, this.keys);
    if (assignments.length === 0) return { key, kind: 'needless' };
    const absent = this.spellings.filter((_, index) => !this.bindings[index]?.valueIn(earlier));
    const condition = unchangedSince(earlier, absent, this.keys);
    return { key, kind: 'guarded', input: updateInput(keyOf(earlier, this.keys), assignments, condition) };
  }
}

function valueOf({ column, key }: Binding, text: string | null): AttributeValue | undefined {
  if (key) return keyValue(text, column, key);
  return text === null ? undefined : withinColumn(column, () => writeAttribute(text, column.type));
}
