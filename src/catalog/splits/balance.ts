/** A piece that is more than this part of a split is placed by itself, where that helps. */
const LARGE = 1 / 8;

/** Splits that are one range each are easier on sources and readers, so others must do better by this much. */
const WORTHWHILE = 0.95;

interface Balance {
  /** For each piece, the number of its split. They count from 0, in the order of their first pieces. */
  readonly owners: readonly number[];
  /** For each split, its part of the whole. */
  readonly shares: readonly number[];
}

/** Shares pieces of these sizes among at most `count` splits, with neighbours together where it can. */
export function balance(given: readonly number[], count: number): Balance {
  const sizes = sum(given) > 0 ? given : given.map(() => 1);
  return evenest([Infinity, (LARGE * sum(sizes)) / count].map((large) => share(sizes, count, large)));
}

/** The first, unless a later one is clearly more even, or is no less so with more splits. */
export function evenest<Candidate extends Pick<Balance, 'shares'>>(
  candidates: readonly Candidate[],
): Candidate {
  const heaviest = ({ shares }: Candidate): number => Math.max(...shares);
  const isBetter = (next: Candidate, best: Candidate): boolean =>
    heaviest(next) <= heaviest(best) * (next.shares.length > best.shares.length ? 1 : WORTHWHILE);
  return candidates.reduce((best, next) => (isBetter(next, best) ? next : best));
}

/** The large pieces go to the lightest split, largest first. The others then fill each split in turn up to one level. */
function share(sizes: readonly number[], count: number, large: number): Balance {
  const pieces = sizes.map((size) => ({ size, owner: 0 }));
  const loads = Array<number>(Math.min(count, sizes.length)).fill(0);
  const give = (piece: (typeof pieces)[number], owner: number): void => {
    piece.owner = owner;
    loads[owner] = (loads[owner] ?? 0) + piece.size;
  };
  for (const piece of pieces.filter(({ size }) => size > large).sort((a, b) => b.size - a.size))
    give(piece, loads.indexOf(Math.min(...loads)));

  const small = pieces.filter(({ size }) => size <= large);
  const level = levelOf(loads, sum(small.map(({ size }) => size)));
  const rooms = loads.map((load) => Math.max(0, level - load));
  let [owner, room] = [0, rooms[0] ?? 0];
  for (const piece of small) {
    while (room <= piece.size / 2 && owner < rooms.length - 1) room += rooms[++owner] ?? 0;
    give(piece, owner);
    room -= piece.size;
  }

  const used = [...new Set(pieces.map((piece) => piece.owner))];
  const numbers = new Map(used.map((each, number) => [each, number]));
  const total = sum(sizes);
  return {
    owners: pieces.map((piece) => numbers.get(piece.owner) ?? 0),
    shares: used.map((each) => (loads[each] ?? 0) / total),
  };
}

/** How high `amount` rises when it is poured over the loads. */
function levelOf(loads: readonly number[], amount: number): number {
  const level = (sum(loads) + amount) / loads.length;
  const below = loads.filter((load) => load < level);
  return below.length === loads.length || below.length === 0 ? level : levelOf(below, amount);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
