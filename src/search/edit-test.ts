/**
 * Whether a part of a text is within `most` edits of the needle. This is Myers's algorithm: for each length of the needle,
 * a bit says whether its distance from the best text that ends here is one more, or one less, than that of the length before.
 */
export function editTest(needle: Int32Array, most: number): (text: Int32Array) => boolean {
  if (needle.length <= most) return () => true;
  const words = Math.ceil(needle.length / 32);
  const nowhere = new Int32Array(words);
  const places = new Map<number, Int32Array>();
  for (const [at, letter] of needle.entries()) {
    const bits = places.get(letter) ?? new Int32Array(words);
    bits[at >> 5] = (bits[at >> 5] ?? 0) | (1 << (at & 31));
    places.set(letter, bits);
  }
  const lastBit = (needle.length - 1) & 31;
  const [rises, falls] = [new Int32Array(words), new Int32Array(words)];
  return (text) => {
    rises.fill(-1);
    falls.fill(0);
    let distance = needle.length;
    for (const letter of text) {
      const bits = places.get(letter) ?? nowhere;
      let gain = 0;
      let loss = 0;
      for (let word = 0; word < words; word++) {
        const rise = rises[word] ?? 0;
        const fall = falls[word] ?? 0;
        const same = bits[word] ?? 0;
        const across = ((((same | loss) & rise) + rise) ^ rise) | same | loss;
        const gains = fall | ~(across | rise);
        const losses = rise & across;
        const shifted = (gains << 1) | gain;
        rises[word] = (losses << 1) | loss | ~(same | fall | shifted);
        falls[word] = shifted & (same | fall);
        const top = word === words - 1 ? lastBit : 31;
        gain = (gains >>> top) & 1;
        loss = (losses >>> top) & 1;
      }
      distance += gain - loss;
      if (distance <= most) return true;
    }
    return false;
  };
}
