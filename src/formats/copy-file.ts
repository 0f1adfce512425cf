import { quoteText } from '../duckdb-sql/quote.js';
import { raise } from '../duckdb-sql/raise.js';
import { storageType } from '../duckdb-sql/storage-type.js';
import { SqlState } from '../errors/sql-state.js';
import { typeName, type SqlType } from '../types/sql-type.js';
import { selectList, type Field, type OpenedFile } from './opened-file.js';
import type { SpooledCopy } from './spool-copy.js';

/** DuckDB parses wider decimals so slowly that checking them as text is faster. */
const MOST_FAST_DIGITS = 18;

/** The types of which DuckDB holds every value, so that its CSV reader can parse them itself. */
const ALWAYS_FITS = /^(bool|int\d|float\d|uuid)$/;

const ESCAPES = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** Files whose lines are shorter are read in the same way, and so together. */
const USUAL_LINE_SIZE = 2 ** 22;

/** A file of rows as PostgreSQL's `COPY TO` writes them. It has no quotes, so threads can always share it. */
export function copyFile(
  { path, lineSize }: SpooledCopy,
  name: string,
  fields: readonly Field[],
): OpenedFile {
  const room = USUAL_LINE_SIZE * Math.ceil((lineSize + 1) / USUAL_LINE_SIZE);
  // DuckDB takes an empty line for a row only if an empty field is NULL. With one field, that is the empty text.
  const isAlone = fields.length === 1;
  const textOf = (index: number): string => (isAlone ? `nullif(coalesce(f0, ''), '\\N')` : `f${index}`);
  return {
    path,
    binding: 'position',
    fields: fields.map((field) => ({ name: field.name, nativeType: nativeTypeOf(field.type) })),
    select(pathsSql, picks) {
      const kinds = fields.map(() => 'VARCHAR');
      const values = picks.map(({ index, form }) => {
        const { name: column = '', type } = fields[index] ?? {};
        if (form !== 'native' || !type) return unescaped(textOf(index));
        if (isAlone || !ALWAYS_FITS.test(type.kind)) return parsed(textOf(index), column, type);
        kinds[index] = storageType(type);
        return `f${index}`;
      });
      const columns = kinds.map((kind, index) => `f${index}: '${kind}'`);
      return `SELECT ${selectList(values)} FROM read_csv(${pathsSql}, columns = {${columns.join(', ')}},
        skip = 1, header = false, delim = '\t', quote = '', escape = '', new_line = '\\n',
        nullstr = '${isAlone ? '' : '\\N'}', auto_detect = false,
        hive_partitioning = false, compression = 'none', max_line_size = ${room}, buffer_size = ${4 * room})`;
    },
    locate: (row) => Promise.resolve(`${name}, row ${row}`),
  };
}

/** Only for types whose text DuckDB reads as PostgreSQL means it. */
function nativeTypeOf(type: SqlType | undefined): string | undefined {
  if (type?.kind === 'timestamptz') return 'TIMESTAMP';
  const isFastDecimal = type?.kind === 'numeric' && (type.precision ?? Infinity) <= MOST_FAST_DIGITS;
  const isPlain = type?.kind === 'date' || type?.kind === 'timestamp' || ALWAYS_FITS.test(type?.kind ?? '');
  return type && (isFastDecimal || isPlain) ? storageType(type) : undefined;
}

function parsed(sql: string, column: string, type: SqlType): string {
  const cast = (text: string): string => `TRY_CAST(${text} AS ${nativeTypeOf(type)})`;
  const value = /^(date|timestamp)/.test(type.kind)
    ? `CASE WHEN ends_with(${sql}, 'BC') THEN ${cast(`regexp_replace(${sql}, '^(\\S+)(.*) BC$', '\\1 (BC)\\2')`)}
        ELSE ${cast(sql)} END`
    : cast(sql);
  const message = quoteText(`column "${column}": Sluice's type ${typeName(type)} cannot hold the value `);
  const failure = raise(SqlState.dataException, `${message}, ${sql}`);
  return `coalesce(${value}, CASE WHEN ${sql} IS NOT NULL THEN ${failure} END)`;
}

/** No text holds a NUL, so that can stand in for a backslash while the other escapes are read. */
function unescaped(sql: string): string {
  const replaced = Object.entries(ESCAPES).reduce(
    (text, [letter, code]) => `replace(${text}, '\\${letter}', chr(${code}))`,
    `replace(${sql}, '\\\\', chr(0))`,
  );
  return `CASE WHEN contains(${sql}, '\\') THEN replace(${replaced}, chr(0), '\\') ELSE ${sql} END`;
}
