import type { Comparisons, ValueTest } from '../sql/remote-table.js';
import { bound, joined, sql, type Sql } from '../sql/sql.js';
import type { MysqlType } from './column-type.js';
import type { ColumnFacts } from './mysql-column.js';

/** How much of a text the server sorts and groups by. Each session sets it. */
export const SORTED_BYTES = 4096;
const MOST_SORTED_LENGTH = 1000;

/** The character sets in which no two characters become the same one of Unicode. */
const REVERSIBLE = /^(utf\w+|ucs2|ascii|latin\d|cp125\d|koi8\w)$/;
/** What all character sets spell alike. */
const PORTABLE = /^[\w .,:+/-]*$/;

/** Compares a column by code point, where its collation may ignore case, accents and trailing spaces. */
export function textComparisons(
  reference: string,
  { name }: MysqlType,
  { length, collation }: ColumnFacts,
): Comparisons {
  const unicode = `CONVERT(${reference} USING utf8mb4)`;
  const bytes = `CAST(${unicode} AS BINARY)`;
  const asBytes = (text: string): Sql => sql`CAST(${bound(text)} AS BINARY)`;
  const among = (value: string, operands: readonly Sql[]): Sql =>
    operands.length === 1 ? sql`${value} = ${operands}` : sql`${value} IN (${joined(operands)})`;

  function conditionOf(test: ValueTest): Sql {
    if (test.kind === 'like')
      return sql`${test.ignoreCase ? `LOWER(${unicode})` : unicode} COLLATE utf8mb4_bin LIKE ${bound(test.pattern)}`;
    if (test.kind === 'compare' && test.operator !== '=')
      return sql`${bytes} ${test.operator} ${asBytes(String(test.value.value))}`;
    const texts = (test.kind === 'in' ? test.values : [test.value]).map(({ value }) => String(value));
    const exact = among(bytes, texts.map(asBytes));
    // The column's own equality is looser, but it is the one that an index knows.
    const own = /char|text/.test(name) ? texts.map((text) => inCollation(text, collation)) : [undefined];
    return own.every((operand) => operand !== undefined) ? sql`${among(reference, own)} AND ${exact}` : exact;
  }

  const isShort = (length ?? Infinity) <= MOST_SORTED_LENGTH;
  return {
    selected: reference,
    ordered: bytes,
    digest: isShort ? undefined : `SHA2(${bytes}, 256)`,
    conditionOf,
  };
}

/** The server refuses to compare a column with a text that its character set cannot hold. */
function inCollation(text: string, collation = ''): Sql | undefined {
  const [charset = ''] = collation.split('_');
  if (charset === 'utf8mb4' || PORTABLE.test(text)) return bound(text);
  const isKnown = REVERSIBLE.test(charset) && /^\w+$/.test(collation);
  return isKnown ? sql`CONVERT(${bound(text)} USING ${charset}) COLLATE ${collation}` : undefined;
}
