import { quoteName, quoteText } from '../duckdb-sql/quote.js';
import { raise } from '../duckdb-sql/raise.js';
import { columnAt, storageType } from '../duckdb-sql/storage-type.js';
import { unsupported } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';
import { csvLines } from './csv/csv-lines.js';
import type { FormatOptions } from './format-options.js';
import type { FileColumn } from './opened-file.js';
import { writeJson, writeText } from './values/write-value.js';

/** The statement that writes a query's rows, with the columns `c0`, `c1` and so on, to `path`. Text is in UTF-8. */
export function writeSql(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  path: string,
): string {
  const copy = (sql: string, how: string): string =>
    `COPY (${sql}) TO ${quoteText(path)} (${how}, USE_TMP_FILE false)`;
  const lines = (sql: string): string => copy(sql, `FORMAT csv, HEADER false, QUOTE '', ESCAPE ''`);
  const names = columns.map(({ name, field }) => field ?? name);
  switch (options.format) {
    case 'csv':
      return lines(csvLines(querySql, columns, options));
    case 'json': {
      const members = columns.map(({ type }, index) => {
        const key = quoteText(`${index > 0 ? ',' : ''}${JSON.stringify(names[index])}:`);
        return `${key}, coalesce(${writeJson(columnAt(index), type, options)}, 'null')`;
      });
      return lines(`SELECT concat('{', ${members.join(', ')}, '}') FROM (${querySql})`);
    }
    case 'text': {
      const [column, another] = columns;
      if (!column || another) throw unsupported('writing any number of columns but one as text');
      const failure = raise(
        SqlState.dataException,
        `'a line of a text file cannot be NULL or hold a line break'`,
      );
      return lines(`SELECT CASE WHEN NOT regexp_matches(line, '[\\r\\n]') THEN line ELSE ${failure} END
        FROM (SELECT ${writeText(columnAt(0), column.type, options)} AS line FROM (${querySql}))`);
    }
    case 'parquet': {
      if (new Set(names.map((name) => name.toLowerCase())).size < names.length) {
        throw unsupported('writing Parquet columns whose names differ only in letter case');
      }
      const named = columns.map(({ name, field, type }, index) => {
        // Parquet has no zone in a time, and no sign or microseconds in an interval.
        const asText = /^(INTERVAL|TIMETZ)/.test(storageType(type));
        return `${asText ? writeText(columnAt(index), type, {}) : columnAt(index)} AS ${quoteName(field ?? name)}`;
      });
      return copy(`SELECT ${named.join(', ')} FROM (${querySql})`, 'FORMAT parquet');
    }
  }
}
