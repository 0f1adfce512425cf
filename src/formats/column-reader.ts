import { quoteText } from '../duckdb-sql/quote.js';
import { raise } from '../duckdb-sql/raise.js';
import { storageType } from '../duckdb-sql/storage-type.js';
import { SqlState } from '../errors/sql-state.js';
import { isInstant, typeName } from '../types/sql-type.js';
import type { FieldPick, FileColumn, FormatContext, OpenedFile } from './opened-file.js';
import { nativeReader } from './values/read-native.js';
import { ORDERED_DATE, type DateOrder } from './values/read-timestamp.js';
import { holdsValue, patternFor, readValue, type Spelling } from './values/read-value.js';

/** How one column gets its values from the query that `OpenedFile.select` gives. */
export interface ColumnReader {
  readonly column: FileColumn;
  /** The value. It fails the statement if the field's text does not fit the column. */
  readonly sql: string;
  /** Present if that can happen. */
  readonly check?: { readonly textSql: string; readonly failsSql: string; readonly spelling: Spelling };
}

/** Reads `column` from the fields at `indexes`, and adds to `picks` what that takes. */
export async function columnReader(
  file: OpenedFile,
  column: FileColumn,
  indexes: readonly number[],
  picks: FieldPick[],
  given: Spelling,
  context: FormatContext,
): Promise<ColumnReader> {
  const { type } = column;
  const [first = -1] = indexes;
  const field = file.fields[first];
  if (!field) return { column, sql: `CAST(NULL AS ${storageType(type)})` };
  const pick = (index: number, form: FieldPick['form']): string => `v${picks.push({ index, form }) - 1}`;
  const native = field.nativeType === undefined ? undefined : nativeReader(field.nativeType, type);
  if (native) return { column, sql: native(pick(first, 'native')) };

  const texts = indexes.map((index) => pick(index, storageType(type) === 'JSON' ? 'json' : 'text'));
  const needsOrder = isInstant(type) && patternFor(type, given) === undefined;
  const dateOrder = needsOrder ? await findDateOrder(file, first, context) : undefined;
  const textSql = texts.length > 1 ? `coalesce(${texts.join(', ')})` : texts.join('');
  return textReader(column, textSql, {
    ...given,
    numbers: field.numbers,
    countsMicroseconds: field.countsMicroseconds,
    dateOrder,
  });
}

export function textReader(column: FileColumn, textSql: string, spelling: Spelling): ColumnReader {
  const value = readValue(textSql, column.type, spelling);
  if (value === textSql) return { column, sql: value };
  const holds = holdsValue(textSql, column.type);
  const message = quoteText(`column "${column.name}": invalid input for type ${typeName(column.type)}: `);
  const failure = raise(SqlState.invalidTextRepresentation, `${message}, left(${textSql}, 100)`);
  return {
    column,
    sql: `coalesce(${value}, CASE WHEN ${holds} THEN ${failure} END)`,
    check: { textSql, failsSql: `${holds} AND (${value}) IS NULL`, spelling },
  };
}

/** The first date of the field that can be read in one way only settles the order for the file. */
async function findDateOrder(
  file: OpenedFile,
  index: number,
  context: FormatContext,
): Promise<DateOrder | undefined> {
  if (file.head === undefined || !new RegExp(`\\b${ORDERED_DATE}`).test(file.head)) return undefined;
  const number = (group: number): string =>
    `TRY_CAST(regexp_extract(v0, '^\\s*${ORDERED_DATE}', ${group}) AS INTEGER)`;
  const [[order] = []] = await context.query(`
    SELECT CASE WHEN ${number(1)} > 12 THEN 'day' WHEN ${number(2)} > 12 THEN 'month' END AS first
    FROM (${file.select(quoteText(file.path), [{ index, form: 'text' }])}) WHERE first IS NOT NULL LIMIT 1`);
  return order as DateOrder | undefined;
}
