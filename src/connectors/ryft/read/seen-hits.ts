import type { Hit } from '../client/search-stream.js';

interface Offsets {
  /** Offsets mostly rise, and an array holds far more of them than a set can. */
  readonly rising: number[];
  readonly others: Set<number>;
}

/** An engine may report a record once for each match in it, and a search that is repeated reports it again. */
export class SeenHits {
  private readonly files = new Map<string, Offsets>();

  /** True the first time that a record is offered. */
  isNew({ file, offset }: Hit): boolean {
    const offsets = this.files.get(file);
    if (!offsets) {
      this.files.set(file, { rising: [offset], others: new Set() });
      return true;
    }
    const { rising, others } = offsets;
    if (offset > (rising.at(-1) ?? -1)) rising.push(offset);
    else if (holds(rising, offset) || others.has(offset)) return false;
    else others.add(offset);
    return true;
  }
}

function holds(rising: readonly number[], offset: number): boolean {
  let low = 0;
  let high = rising.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rising[middle] ?? Infinity) < offset) low = middle + 1;
    else high = middle;
  }
  return rising[low] === offset;
}
