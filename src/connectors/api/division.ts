/**
 * A way to cut a table by the values of one column. Sluice makes ranges of the pieces, leaves the first and the last open,
 * and gives NULL to the first. So rows that come later are covered too, and a poor division costs only balance.
 */
export interface Division {
  /** One of the table's columns, or of the connector's `splitColumns`. A scan should fetch less for a range of it. */
  readonly column: string;
  /** In ascending order, unless the column is a text: those Sluice sorts. Several may begin at one value. */
  readonly pieces: readonly Piece[];
}

export interface Piece {
  /** Its least value, in PostgreSQL's text form. It ends where the next begins. */
  readonly from: string;
  /** In a unit that all of the pieces share, such as bytes or rows. */
  readonly size: number;
}

/** Pieces of equal width for the whole numbers from `first` to `last`, each as large as it is wide. */
export function evenPieces(first: bigint, last: bigint, most: number): Piece[] {
  const width = last - first + 1n;
  const count = width < most ? Math.max(Number(width), 0) : most;
  const start = (index: number): bigint => first + (width * BigInt(index)) / BigInt(count);
  return Array.from({ length: count }, (_, index) => ({
    from: String(start(index)),
    size: Number(start(index + 1) - start(index)),
  }));
}
