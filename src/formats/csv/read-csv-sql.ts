import { quoteText } from '../../duckdb-sql/quote.js';
import type { CsvSyntax } from './csv-syntax.js';

export const MAX_RECORD_SIZE = 16_000_000;

/** Turns off all that DuckDB would guess from a sample or a path, and allows long lines. */
export const MAX_LINE_OPTIONS = `auto_detect = false, hive_partitioning = false, compression = 'none',
  max_line_size = ${MAX_RECORD_SIZE}, buffer_size = ${2 * MAX_RECORD_SIZE}`;

/** A table function with the text columns `f0`, `f1` and so on. An unquoted empty field is NULL, a quoted one is not. */
export function readCsvSql(
  pathsSql: string,
  { delimiter, quote, escape }: CsvSyntax,
  shape: {
    readonly width: number;
    readonly header: boolean;
    readonly parallel: boolean;
    readonly nullValue?: string;
  },
): string {
  const columns = Array.from({ length: shape.width }, (_, index) => `f${index}: 'VARCHAR'`);
  const nulls = shape.nullValue ? ['', shape.nullValue] : [''];
  return `read_csv(${pathsSql}, columns = {${columns.join(', ')}}, header = ${shape.header}, parallel = ${shape.parallel},
    delim = ${quoteText(delimiter)}, quote = ${quoteText(quote)}, escape = ${quoteText(escape)},
    nullstr = [${nulls.map(quoteText).join(', ')}], allow_quoted_nulls = false, ${MAX_LINE_OPTIONS})`;
}
