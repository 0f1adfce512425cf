import { quoteText } from '../../duckdb-sql/quote.js';
import type { Limits } from '../../types/limits.js';
import type { CsvSyntax } from './csv-syntax.js';

const LEAST_BUFFER_SIZE = 32_000_000;

/** Turns off all that DuckDB would guess from a sample or a path, and allows long lines. It counts their ends too. */
export function lineOptions({ recordSize }: Limits): string {
  const size = recordSize + '\r\n'.length;
  return `auto_detect = false, hive_partitioning = false, compression = 'none',
    max_line_size = ${size}, buffer_size = ${Math.max(LEAST_BUFFER_SIZE, Math.ceil(1.9 * size))}`;
}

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
  limits: Limits,
): string {
  const columns = Array.from({ length: shape.width }, (_, index) => `f${index}: 'VARCHAR'`);
  const nulls = shape.nullValue ? ['', shape.nullValue] : [''];
  return `read_csv(${pathsSql}, columns = {${columns.join(', ')}}, header = ${shape.header}, parallel = ${shape.parallel},
    delim = ${quoteText(delimiter)}, quote = ${quoteText(quote)}, escape = ${quoteText(escape)},
    nullstr = [${nulls.map(quoteText).join(', ')}], allow_quoted_nulls = false, ${lineOptions(limits)})`;
}
