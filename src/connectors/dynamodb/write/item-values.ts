import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { typeName } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import { nullKey } from '../../keyed/key-errors.js';
import { withinColumn } from '../../keyed/within-column.js';
import type { AttributeValue, Item } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';
import { attributeJson, elementsOf } from '../values/attribute-json.js';
import { suitsKey } from '../values/item-key.js';
import { numberValue } from '../values/number-value.js';
import { readAttribute } from '../values/read-attribute.js';
import { writeAttribute } from '../values/write-attribute.js';

const MAX_ITEM_BYTES = 400 * 1024;

/** A key has a type of its own, whatever its column's is. */
export function keyValue(text: string | null, column: Column, key: KeyAttribute): AttributeValue {
  if (text === null) throw nullKey(column.name);
  return withinColumn(column, () => {
    const written = writeAttribute(text, column.type);
    if (key.type === 'B' && written.B === undefined)
      throw new SluiceError(
        SqlState.datatypeMismatch,
        `the key is binary, and the column is ${typeName(column.type)}`,
      );
    const value =
      key.type === 'B' ? written : key.type === 'N' ? numberValue(text) : { S: written.S ?? text };
    if (suitsKey(value, key)) return value;
    throw new SluiceError(SqlState.checkViolation, `a key must be 1 to ${key.maxBytes} bytes long`);
  });
}

/** Whether `text` is what the column read from `earlier`. */
export function isUnchanged(
  earlier: AttributeValue | undefined,
  text: string | null,
  { type }: Column,
): boolean {
  const normal = (each: string | null): string | null =>
    each === null ? null : attributeJson(writeAttribute(each, type));
  try {
    return normal(readAttribute(earlier, type)) === normal(text);
  } catch {
    // What cannot be written back as it was read counts as changed, and the write says if the new value is at fault.
    return false;
  }
}

/** A set stays a set, if its new elements can make one. */
export function likeEarlier(value: AttributeValue, earlier: AttributeValue | undefined): AttributeValue {
  const kind = (['S', 'N', 'B'] as const).find((each) => earlier?.[`${each}S`]);
  const members = new Set(kind && value.L?.map((element) => element[kind]));
  const isSet = kind && members.size > 0 && members.size === value.L?.length && !members.has(undefined);
  return isSet ? { [`${kind}S`]: [...members] } : value;
}

/** DynamoDB counts a few more bytes than this, and has the last word. */
export function assertItemFits(item: Item, key: string): void {
  if (leastSize({ M: item }) > MAX_ITEM_BYTES)
    throw new SluiceError(
      SqlState.programLimitExceeded,
      `item ${key} is larger than the 400 KB that DynamoDB allows`,
    );
}

function leastSize(value: AttributeValue): number {
  if (value.S !== undefined) return Buffer.byteLength(value.S);
  if (value.B !== undefined) return Buffer.byteLength(value.B, 'base64');
  const sizes = value.M
    ? Object.entries(value.M).map(([name, member]) => Buffer.byteLength(name) + leastSize(member))
    : elementsOf(value)?.map(leastSize);
  return sizes?.reduce((sum, size) => sum + size, 0) ?? 1;
}
