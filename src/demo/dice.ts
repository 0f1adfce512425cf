import { createHash } from 'node:crypto';

interface Dice {
  /** A whole number from 0 to one less than the limit. */
  below(limit: number): number;
  pick<Item>(items: readonly [Item, ...Item[]]): Item;
}

/** Sixteen rolls, which are the same for the same seed on every machine. */
export function diceFor(seed: string): Dice {
  const bytes = createHash('sha512').update(seed).digest();
  let rolls = 0;
  const below = (limit: number): number => bytes.readUInt32BE(4 * rolls++) % limit;
  return { below, pick: (items) => items[below(items.length)] ?? items[0] };
}
