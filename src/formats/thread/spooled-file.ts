import { quoteText } from '../../duckdb-sql/quote.js';
import { selectList, type FieldPick, type FormatContext, type OpenedFile } from '../opened-file.js';
import type { SpooledRows } from './row-spool.js';

/** Reads what a `RowSpool` wrote. `place` words a row's origin, and `valueOf` makes a pick of a field's text. */
export function spooledFile(
  { path, rowSize }: SpooledRows,
  context: FormatContext,
  place: (origin: string | null, row: number) => string,
  valueOf: (textSql: string, pick: FieldPick) => string = (textSql) => textSql,
): Pick<OpenedFile, 'path' | 'select' | 'locate' | 'recall'> {
  const read = (pathsSql: string): string => `read_json(${pathsSql}, format = 'newline_delimited',
    columns = {row: 'VARCHAR[]', origin: 'VARCHAR'}, maximum_object_size = ${rowSize}, hive_partitioning = false)`;
  return {
    path,
    select: (pathsSql, picks) =>
      `SELECT ${selectList(picks.map((pick) => valueOf(`"row"[${pick.index + 1}]`, pick)))} FROM ${read(pathsSql)}`,
    async locate(row) {
      const [[origin = null] = []] = await context.query(
        `SELECT origin FROM ${read(quoteText(path))} LIMIT 1 OFFSET ${row - 1}`,
      );
      return place(origin as string | null, row);
    },
    async recall(rows) {
      const found = (await context.query(`
        SELECT number, origin, CAST(to_json("row") AS VARCHAR)
        FROM (SELECT row_number() OVER () AS number, * FROM ${read(quoteText(path))})
        WHERE number IN (${rows.join(', ')}) ORDER BY number`)) as [bigint, string | null, string][];
      return found.map(([number, origin, text]) => ({ place: place(origin, Number(number)), text }));
    },
  };
}
