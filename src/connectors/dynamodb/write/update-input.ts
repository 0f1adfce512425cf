import {
  asManyAsFit,
  comparison,
  expression,
  withPlaceholders,
  type Expression,
} from '../client/expression.js';
import type { AttributeValue, Item } from '../client/protocol.js';
import type { KeyAttribute } from '../client/table-schema.js';

/** An attribute and its new value. Without one, it is removed. */
export type Assignment = readonly [attribute: string, value: AttributeValue | undefined];

/** For UpdateItem. */
export function updateInput(Key: Item, assignments: readonly Assignment[], condition?: Expression): object {
  const update: Expression = {
    text(spelling) {
      const set = assignments.flatMap(([name, value]) =>
        value ? comparison(name, '=', value).text(spelling) : [],
      );
      const remove = assignments.flatMap(([name, value]) => (value ? [] : spelling.name(name)));
      const clause = (word: string, list: readonly string[]): string[] =>
        list.length > 0 ? [`${word} ${list.join(', ')}`] : [];
      return [...clause('SET', set), ...clause('REMOVE', remove)].join(' ');
    },
  };
  const UpdateExpression = assignments.length > 0 ? update : undefined;
  return { Key, ...withPlaceholders({ UpdateExpression, ConditionExpression: condition }) };
}

/** Holds while the item is there, with the attributes of `earlier` and without the `absent` ones. */
export function unchangedSince(
  earlier: Item,
  absent: readonly string[],
  keys: readonly KeyAttribute[],
): Expression | undefined {
  const others = Object.entries(earlier).filter(([name]) => !keys.some((key) => key.name === name));
  return asManyAsFit([
    ...keys.map(({ name }) => expression`attribute_exists(${name})`),
    // Not every server with DynamoDB's API can compare lists and maps, so their sizes have to do.
    ...others.map(([name, value]) => {
      const members = value.L ?? (value.M && Object.keys(value.M));
      return members
        ? expression`size(${name}) = ${{ N: String(members.length) }}`
        : comparison(name, '=', value);
    }),
    ...absent.map((name) => expression`attribute_not_exists(${name})`),
  ]);
}
