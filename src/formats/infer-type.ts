import { quoteText } from '../duckdb-sql/quote.js';
import type { SqlType } from '../types/sql-type.js';
import type { Field, FieldPick, FormatContext, OpenedFile } from './opened-file.js';
import { holdsValue, type Spelling } from './values/read-value.js';
import { jsonTraitSql, Trait, traitSql } from './values/traits.js';

const FIRST_ROWS = 500;
const MOST_ROWS = 200_000;

/** The traits of each field that has no type of its own. A first look spares the long one all that is plainly text. */
export async function findTraits(
  file: OpenedFile,
  spelling: Spelling,
  context: FormatContext,
): Promise<number[]> {
  const traits = file.fields.map(() => 0);
  const isJson = file.binding === 'keys' && file.fields.every(({ numbers }) => !numbers);
  const form: FieldPick['form'] = isJson ? 'json' : 'text';
  for (const limit of [FIRST_ROWS, MOST_ROWS]) {
    const settled = isJson ? Trait.nested : Trait.text;
    const open = [...file.fields.entries()].filter(
      ([index, { type }]) => !type && !((traits[index] ?? 0) & settled),
    );
    // Fields that are spelled alike share one expression, which keeps the query small however wide the file is.
    for (const group of groupByTraitSql(open, (field) =>
      isJson ? jsonTraitSql(spelling) : traitSql(field.numbers, spelling),
    )) {
      const picks = group.indexes.map((index) => ({ index, form }));
      const rows = (await context.query(`
        SELECT field, bit_or(${group.sql}) FROM (
          SELECT unnest([${group.indexes.join(', ')}]) AS field, unnest([${picks.map((_, at) => `v${at}`).join(', ')}]) AS v
          FROM (${file.select(quoteText(file.path), picks)} LIMIT ${limit})
        ) WHERE ${holdsValue('v', { kind: 'int8' })} GROUP BY field`)) as [number, number][];
      for (const [index, found] of rows) traits[index] = found;
    }
  }
  return traits;
}

/** The narrowest type that holds every value with these traits unchanged. */
export function typeOfTraits(traits: number): SqlType {
  const only = (allowed: number): boolean => traits !== 0 && (traits & ~allowed) === 0;
  const whole = Trait.integer | Trait.hugeInteger | Trait.precise;
  if (traits & Trait.nested) return { kind: 'jsonb' };
  if (only(Trait.bool)) return { kind: 'bool' };
  if (only(Trait.integer | Trait.precise)) return { kind: 'int8' };
  if (only(whole | Trait.wide)) return { kind: 'numeric', precision: 38, scale: 0 };
  if (only(whole | Trait.fraction)) return { kind: 'numeric' };
  if (only(Trait.integer | Trait.fraction | Trait.float | Trait.wide)) return { kind: 'float8' };
  if (only(whole | Trait.fraction | Trait.float)) return { kind: 'numeric' };
  if (only(Trait.date)) return { kind: 'date' };
  if (only(Trait.date | Trait.timestamp)) return { kind: 'timestamp' };
  return { kind: only(Trait.date | Trait.timestamp | Trait.zoned) ? 'timestamptz' : 'text' };
}

function groupByTraitSql(
  fields: readonly [number, Field][],
  sqlOf: (field: Field) => string,
): { sql: string; indexes: number[] }[] {
  const groups = new Map<string, number[]>();
  for (const [index, field] of fields) {
    const sql = sqlOf(field);
    groups.set(sql, [...(groups.get(sql) ?? []), index]);
  }
  return [...groups].map(([sql, indexes]) => ({ sql, indexes }));
}
