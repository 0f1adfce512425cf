import { quoteText } from '../duckdb-sql/quote.js';
import { raise } from '../duckdb-sql/raise.js';
import { columnAt } from '../duckdb-sql/storage-type.js';
import { unsupported } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { csvLines } from './csv/csv-lines.js';
import type { FormatOptions } from './format-options.js';
import type { FileColumn } from './opened-file.js';
import { writeJson, writeText } from './values/write-value.js';

/** The statement that writes a query's rows, with the columns `c0`, `c1` and so on, to `path` as lines of UTF-8. */
export function writeLinesSql(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  path: string,
  lineEnd = '\n',
): string {
  const lines = options.format === 'csv' ? csvLines : options.format === 'json' ? jsonLines : textLines;
  return copyLinesSql(lines(querySql, columns, options), path, lineEnd);
}

/** The statement that writes the texts of a query's one column to `path`, each with a line end after it. */
export function copyLinesSql(linesSql: string, path: string, lineEnd = '\n'): string {
  return `COPY (${linesSql}) TO ${quoteText(path)}
    (FORMAT csv, HEADER false, QUOTE '', ESCAPE '', NEW_LINE '${JSON.stringify(lineEnd).slice(1, -1)}')`;
}

function jsonLines(querySql: string, columns: readonly FileColumn[], options: FormatOptions): string {
  const members = columns.map(({ name, field, type }, index) => {
    const key = quoteText(`${index > 0 ? ',' : ''}${JSON.stringify(field ?? name)}:`);
    return `${key}, coalesce(${writeJson(columnAt(index), type, options)}, 'null')`;
  });
  return `SELECT concat('{', ${members.join(', ')}, '}') FROM (${querySql})`;
}

function textLines(
  querySql: string,
  [column, another]: readonly FileColumn[],
  options: FormatOptions,
): string {
  if (!column || another) throw unsupported('writing any number of columns but one as text');
  const failure = raise(
    SqlState.dataException,
    `'a line of a text file cannot be NULL or hold a line break'`,
  );
  return `SELECT CASE WHEN NOT regexp_matches(line, '[\\r\\n]') THEN line ELSE ${failure} END
    FROM (SELECT ${writeText(columnAt(0), column.type, options)} AS line FROM (${querySql}))`;
}
