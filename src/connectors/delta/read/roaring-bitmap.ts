const WITHOUT_RUNS = 12346;
const WITH_RUNS = 12347;
const MOST_IN_ARRAY = 4096;
const CONTAINER_SIZE = 1 << 16;

/** Calls `visit` with each run of members of a 32-bit Roaring bitmap in its portable form. Throws if it is none. */
export function visitRoaringBitmap(bytes: Buffer, visit: (first: number, length: number) => void): void {
  let position = 0;
  const next = (): number => bytes.readUInt16LE((position += 2) - 2);
  const [cookie, countLessOne] = [next(), next()];
  if (cookie !== WITH_RUNS && cookie !== WITHOUT_RUNS) throw new RangeError('unknown cookie');
  const hasRuns = cookie === WITH_RUNS;
  const count = hasRuns ? countLessOne + 1 : next() + next() * CONTAINER_SIZE;
  const runFlags = bytes.subarray(position, (position += hasRuns ? Math.ceil(count / 8) : 0));
  const containers: { base: number; size: number }[] = [];
  while (containers.length < count) containers.push({ base: next() * CONTAINER_SIZE, size: next() + 1 });
  // The containers' offsets are of use only to a reader that skips some.
  if (!hasRuns || count >= 4) position += 4 * count;

  for (const [index, { base, size }] of containers.entries()) {
    if (((runFlags[index >> 3] ?? 0) >> (index & 7)) & 1) {
      for (let runs = next(); runs > 0; runs--) {
        const [start, more] = [base + next(), next()];
        visit(start, more + 1);
      }
    } else if (size <= MOST_IN_ARRAY) {
      for (let left = size; left > 0; left--) visit(base + next(), 1);
    } else {
      for (let start = base; start < base + CONTAINER_SIZE; start += 16)
        for (let word = next(), bit = 0; word > 0; word >>= 1, bit++) if (word & 1) visit(start + bit, 1);
    }
  }
}
