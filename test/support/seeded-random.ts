export interface Random {
  below(limit: number): number;
  pick<Item>(items: readonly Item[]): Item;
  /** Up to `longest` of the pieces, joined. */
  text(pieces: readonly string[], longest: number): string;
}

export function seededRandom(seed: number): Random {
  let state = seed;
  const below = (limit: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)] as Item;
  const text = (pieces: readonly string[], longest: number): string =>
    Array.from({ length: below(longest + 1) }, () => pick(pieces)).join('');
  return { below, pick, text };
}
