import type { Column } from '../../connectors/api/column.js';
import type { Division, Piece } from '../../connectors/api/division.js';
import { quoteName, quoteText } from '../../duckdb-sql/quote.js';
import { balance, evenest } from './balance.js';

interface Split {
  /** In SQL. */
  readonly predicate: string;
  /** Its part of the table's size. */
  readonly share: number;
}

const WHOLE: readonly Split[] = [{ predicate: 'true', share: 1 }];

/** At most `count` conditions of which each row meets exactly one, by the division that comes out most even. */
export function splitsOf(
  divisions: readonly Division[],
  columns: readonly Column[],
  count: number,
): readonly Split[] {
  const candidates = divisions.flatMap(({ column: name, pieces: given }) => {
    const column = columns.find((each) => each.name === name);
    if (!column) throw new Error(`the connector divides it by "${name}", which is not one of its columns`);
    const pieces = distinct(isText(column) ? byCodePoint(given) : given);
    const sizes = pieces.map(({ size }) => size);
    return pieces.length > 1 ? [{ column, pieces, ...balance(sizes, count) }] : [];
  });
  if (candidates.length === 0) return WHOLE;
  const { column, pieces, owners, shares } = evenest(candidates);
  if (shares.length === 1) return WHOLE;

  const runs = pieces
    .map(({ from }, index) => ({ from: literal(from, column), owner: owners[index] ?? 0 }))
    .filter(({ owner }, index) => owner !== owners[index - 1]);
  const ranges = shares.map((): string[] => []);
  for (const [index, { from, owner }] of runs.entries())
    ranges[owner]?.push(
      rangeSql(quoteName(column.name), index > 0 ? from : undefined, runs[index + 1]?.from),
    );
  // The parentheses let a client join it to other conditions as it is.
  return shares.map((share, owner) => ({ predicate: `(${ranges[owner]?.join(' OR ')})`, share }));
}

function rangeSql(column: string, from: string | undefined, below: string | undefined): string {
  if (from === undefined) return `${column} IS NULL OR ${column} < ${below}`;
  return below === undefined ? `${column} >= ${from}` : `${column} >= ${from} AND ${column} < ${below}`;
}

function literal(text: string, { type }: Column): string {
  return /^(int\d|numeric)$/.test(type.kind) && /^-?\d+(\.\d+)?$/.test(text) ? text : quoteText(text);
}

function isText({ type }: Column): boolean {
  return type.kind === 'text' || type.kind === 'varchar';
}

function byCodePoint(pieces: readonly Piece[]): Piece[] {
  return pieces
    .map((piece) => ({ piece, bytes: Buffer.from(piece.from) }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes))
    .map(({ piece }) => piece);
}

function distinct(pieces: readonly Piece[]): Piece[] {
  const sizes = new Map<string, number>();
  for (const { from, size } of pieces) sizes.set(from, (sizes.get(from) ?? 0) + size);
  return [...sizes].map(([from, size]) => ({ from, size }));
}
