/** The rows with these ascending numbers, counted from 1 through all of the batches. */
export async function pickRows<Row>(
  batches: AsyncIterable<readonly Row[]>,
  numbers: readonly number[],
): Promise<Row[]> {
  const picked: Row[] = [];
  let number = 0;
  for await (const rows of batches) {
    for (const row of rows) if (++number === numbers[picked.length]) picked.push(row);
    if (picked.length === numbers.length) break;
  }
  return picked;
}
