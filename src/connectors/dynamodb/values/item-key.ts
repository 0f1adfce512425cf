import type { Column } from '../../api/column.js';
import type { AttributeValue, Item } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';
import { attributeJson } from './attribute-json.js';
import type { Binding } from './binding.js';

/** The row key. It has the item's key and all that the columns read, so that an UPDATE can tell if that has changed. */
export const SNAPSHOT: Column = { name: 'item as it was read', type: { kind: 'text' } };

/** The same text for the same values, in whatever order DynamoDB gives members and the elements of sets. */
export function snapshotOf(item: Item, keys: readonly KeyAttribute[], bindings: readonly Binding[]): string {
  const names = [
    ...keys.map(({ name }) => name),
    ...bindings.flatMap((binding) => binding.spellingIn(item) ?? []),
  ];
  return JSON.stringify(picked(item, names), (member, value: unknown) => {
    if (Array.isArray(value)) return member === 'L' ? (value as unknown[]) : (value as string[]).toSorted();
    return typeof value === 'object' && value ? picked(value as Item, Object.keys(value).sort()) : value;
  });
}

export function keyOf(item: Item, keys: readonly KeyAttribute[]): Item {
  return picked(
    item,
    keys.map(({ name }) => name),
  );
}

/** For errors, and to tell items apart: `id = 7, day = "2024-01-02"`. */
export function keyText(item: Item, keys: readonly KeyAttribute[]): string {
  return keys.map(({ name }) => `${name} = ${attributeJson(item[name] ?? {})}`).join(', ');
}

/** DynamoDB takes no empty or overlong value for a key, not even to compare it. */
export function suitsKey({ S, B, N }: AttributeValue, { maxBytes }: KeyAttribute): boolean {
  const size = Buffer.byteLength(S ?? B ?? N ?? '', B === undefined ? 'utf8' : 'base64');
  return size > 0 && size <= maxBytes;
}

function picked(item: Item, names: readonly string[]): Item {
  return Object.fromEntries(names.map((name) => [name, item[name] ?? {}]));
}
