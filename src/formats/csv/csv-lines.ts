import { quoteText } from '../../duckdb-sql/quote.js';
import { raise } from '../../duckdb-sql/raise.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { escapeRegex } from '../escape-regex.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn } from '../opened-file.js';
import { writeText } from '../values/write-value.js';
import { CsvSyntax } from './csv-syntax.js';
import { TOTAL_LABEL } from './total-row.js';

export const LOST_ROW =
  'a row of NULLs alone would be read back as a blank line; set the option "skip_blank_rows" to false';

/** A query for the lines of a CSV file. Whatever a reader could take for something else is quoted. */
export function csvLines(querySql: string, columns: readonly FileColumn[], options: FormatOptions): string {
  const { delimiter, quote, escape } = new CsvSyntax(options.delimiter ?? ',', options);
  assertDistinctMarks({ ...options, delimiter, quote, escape });
  const nullText = quoteText(options.null_value ?? '');
  const marks = escapeRegex(`${delimiter}${quote}${escape}${options.comment ?? ''}`);
  const special = quoteText(
    quote
      ? `^$|^[\\s\uFEFF]|\\s$|^sep=|^(?i:${TOTAL_LABEL})$|[${marks},;|\\t\\r\\n\\x1a]`
      : `^$|[${marks}\\r\\n]`,
  );
  const quoted = (sql: string): string => {
    if (!quote)
      return raise(SqlState.dataException, `'a value needs quotes, but the option "quote" is empty'`);
    const pattern = quoteText(`[${escapeRegex(quote + escape)}]`);
    const replacement = quoteText(`${escape.replace('\\', '\\\\')}\\0`);
    return `concat(${quoteText(quote)}, regexp_replace(${sql}, ${pattern}, ${replacement}, 'g'), ${quoteText(quote)})`;
  };
  const cell = (sql: string): string => `CASE WHEN ${sql} IS NULL THEN ${nullText}
    WHEN ${sql} = ${nullText} OR regexp_matches(${sql}, ${special}) THEN ${quoted(sql)} ELSE ${sql} END`;
  const line = (cells: readonly string[]): string =>
    `concat_ws(${quoteText(delimiter)}, ${cells.map(cell).join(', ')})`;

  const ids = columns.map((_, index) => columnAt(index));
  const texts = columns.map(({ type }, index) => `${writeText(columnAt(index), type, options)} AS t${index}`);
  const isLost =
    options.skip_blank_rows === false || options.null_value
      ? 'false'
      : ids.map((id) => `${id} IS NULL`).join(' AND ');
  const rows = `SELECT CASE WHEN is_lost THEN ${raise(SqlState.dataException, quoteText(LOST_ROW))} ELSE ${line(ids.map((_, index) => `t${index}`))} END
    FROM (SELECT ${texts.join(', ')}, ${isLost} AS is_lost FROM (${querySql}))`;
  if (options.header === false) return rows;
  return `SELECT ${line(columns.map(({ name, field }) => quoteText(field ?? name)))} UNION ALL ${rows}`;
}

/** A file whose marks can be taken for one another could not be read again. */
function assertDistinctMarks(options: FormatOptions): void {
  const clashes = [
    ['delimiter', 'quote'],
    ['delimiter', 'escape'],
    ['delimiter', 'comment'],
    ['quote', 'comment'],
    ['null_value', 'delimiter'],
    ['null_value', 'quote'],
    ['null_value', 'comment'],
  ] as const;
  for (const [whole, part] of clashes) {
    const mark = options[part];
    if (mark && options[whole]?.includes(mark))
      throw new SluiceError(SqlState.fdwInvalidAttributeValue, `option "${whole}" must not hold the ${part}`);
  }
}
