import { formatArrayText } from '../../types/array-text.js';
import type { Comparisons, ValueTest } from '../sql/remote-table.js';
import { bound, sql, type Sql } from '../sql/sql.js';
import type { ColumnFacts } from './postgres-column.js';

const MOST_LISTED = 64;

/** Compares a column by code point, whatever its collation and its type's own operators would say. */
export function textComparisons(reference: string, facts: ColumnFacts): Comparisons {
  const { typeName, typeSchema, isEnum, isUnicode, equalsByBytes, sortsByBytes } = facts;
  const isPlain = !isEnum && (typeName === 'text' || typeName === 'varchar');
  const selected = isPlain ? reference : `${reference}::text`;
  // In UTF-8, the order of bytes is that of code points.
  const bytewise = isPlain && sortsByBytes ? selected : `${selected} COLLATE "C"`;

  const equals = (texts: readonly string[]): Sql => {
    const among = (value: string, type: string, equal = '='): Sql =>
      sql`${value} ${equal} ${anyOf(texts, type)}`;
    if (isPlain && equalsByBytes) return among(reference, 'text');
    if (isEnum) return among(bytewise, 'text');
    // The column's own equality is looser, but it is the one that an index knows.
    const own = isPlain
      ? among(reference, 'text')
      : among(reference, `${typeSchema}.${typeName}`, `OPERATOR(${typeSchema}.=)`);
    return sql`${own} AND ${among(bytewise, 'text')}`;
  };

  function conditionOf(test: ValueTest): Sql | undefined {
    const constants =
      test.kind === 'in' ? test.values : [test.kind === 'like' ? { value: test.pattern } : test.value];
    const texts = constants.map(({ value }) => String(value));
    const isEquality = test.kind === 'in' || (test.kind === 'compare' && test.operator === '=');
    // Another encoding may lack a character, sort in another way, or take each byte for a character.
    if (!isUnicode && !(isEquality && texts.every((text) => /^[ -~]*$/.test(text)))) return undefined;
    if (isEquality) return equals(texts);
    if (test.kind === 'compare') return sql`${bytewise} ${test.operator} ${bound(texts[0] ?? null)}`;
    if (test.ignoreCase) return sql`lower(${selected} COLLATE "C") LIKE ${bound(test.pattern)}`;
    return sql`${isPlain && equalsByBytes ? reference : bytewise} LIKE ${bound(test.pattern)}`;
  }

  return { selected, ordered: isUnicode ? bytewise : undefined, conditionOf };
}

/** A short list reaches into views and OR, but is searched item by item. A long one is joined. */
function anyOf(texts: readonly string[], type: string): Sql {
  const [only = null] = texts;
  if (texts.length === 1) return sql`${bound(only)}::${type}`;
  const array = sql`${bound(formatArrayText(texts))}::${type}[]`;
  return texts.length <= MOST_LISTED
    ? sql`ANY ((SELECT ${array})::${type}[])`
    : sql`ANY (SELECT unnest(${array}))`;
}
