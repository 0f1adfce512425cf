import type { TextRow } from '../../../types/row-batch.js';
import { joined, sql, type Sql } from '../sql.js';

const MOST_VALUES = 10_000;
/** In characters. It stays below the 4 MB that some servers take at most in one message. */
const MOST_SIZE = 1_000_000;

/** INSERT statements of many rows each. `into` names the table and its columns. */
export async function* insertBatches(
  into: string,
  rows: AsyncIterable<readonly TextRow[]>,
  valueOf: (text: string | null, index: number) => Sql,
): AsyncGenerator<Sql> {
  const tuples: Sql[] = [];
  const statement = (): Sql => sql`INSERT INTO ${into} VALUES ${joined(tuples.splice(0))}`;
  let size = 0;
  for await (const batch of rows) {
    for (const row of batch) {
      const rowSize = row.reduce((sum, text) => sum + (text?.length ?? 0), 0);
      if (
        tuples.length > 0 &&
        (size + rowSize > MOST_SIZE || (tuples.length + 1) * row.length > MOST_VALUES)
      ) {
        yield statement();
        size = 0;
      }
      tuples.push(['(', joined(row.map(valueOf)), ')']);
      size += rowSize;
    }
  }
  if (tuples.length > 0) yield statement();
}
