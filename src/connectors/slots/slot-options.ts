import { datePattern } from '../../formats/date-pattern.js';
import { optional, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, flag, integer, oneOf, text } from '../api/option-values.js';
import { saveMode } from '../api/save-mode.js';
import { MOST_PATH_LENGTH } from '../api/source-path.js';
import { sparkSchema } from './spark-schema.js';

/** What Sluice adds to the options of every slot connector. */
export const slotOptions = {
  path: withDefault(
    storePath,
    '',
    'A file, a glob, or a folder with all its subfolders. By default, the top folder.',
    'path',
  ),
  filename_pattern: optional(wholeName, "A regular expression that a file's whole name must match."),
  date_in_name: optional(
    datePattern,
    "The Java pattern of the date in each file's name, which gives _slot_date.",
  ),
  partition_by: optional(
    names,
    'Columns, with commas between, whose values name the key=value folders that writes go to. By default, the partitions that are there.',
  ),
  suffix: optional(
    text,
    'Writes go to the subfolder _user_defined_suffix=<suffix>, and save_mode applies to it alone.',
  ),
  save_mode: saveMode('there are files already'),
  settle_time: withDefault(
    duration,
    '5s',
    "How long a file's size and time must be seen to stay the same before a stream reads it.",
  ),
  on_rewrite: withDefault(
    oneOf('warn', 'reread'),
    'warn',
    'What a stream does if a file changes after it was read: "warn" leaves it and sets last_warning, and "reread" reads all of it again.',
  ),
  batch_files: withDefault(integer(1, 10_000), '200', 'How many files a batch of a stream has at most.'),
  remember_files: withDefault(
    integer(10, 1_000_000),
    '10000',
    "How many files a stream's checkpoint names one by one. Older ones are summed up.",
  ),
  format: optional(
    oneOf('csv', 'json', 'parquet', 'text', 'xlsx', 'xml', 'arrow'),
    'csv, json, parquet, text, xlsx, xml or arrow. By default, the extension tells.',
  ),
  schema: optional(
    sparkSchema,
    'The columns in Spark\'s DDL, such as "id LONG, tags ARRAY<STRING>", for a table without a column list. By default, they are inferred.',
  ),
  compression: optional(
    oneOf('none', 'gzip'),
    'How to compress what is written. For Parquet it is the codec within the file, which is otherwise Snappy. By default, "gzip" for a name that ends in .gz.',
  ),
  encoding: optional(
    encoding,
    'The character encoding, such as "utf-8", "windows-1251" or shift_jis. By default what an XML file declares, or else UTF-8, UTF-16 or Windows-1252, as the bytes show.',
  ),
  header: optional(
    flag,
    'Whether the first row of a CSV file or a sheet names the columns. By default, as each file shows.',
  ),
  delimiter: optional(
    delimiter,
    'What separates CSV fields, in up to 4 bytes; \\t is a tab. By default a comma, semicolon, tab or bar, as each file shows.',
  ),
  quote: optional(
    mark(0),
    'What encloses a CSV field, or nothing if this is empty. By default a double quote.',
  ),
  escape: optional(
    mark(1),
    'What comes before a quote within a quoted field. Spark writes a backslash. By default another quote.',
  ),
  comment: optional(mark(1), 'CSV lines that begin with this character are skipped.'),
  null_value: optional(
    oneLine,
    'An unquoted CSV field or a cell with this text is NULL, as an empty one is.',
  ),
  skip_lines: optional(
    integer(0, 100_000),
    'How many lines come before the CSV header. By default, as each file shows.',
  ),
  skip_blank_rows: optional(
    flag,
    'Whether a row of empty fields in CSV or a sheet is skipped, or read as NULLs. By default it is skipped, except in files that Sluice has named.',
  ),
  total_row: optional(
    oneOf('skip', 'keep'),
    'Whether a last row of CSV or a sheet that looks like a total is left out or read. By default it is an error, except in a range and in what Sluice has written.',
  ),
  missing_columns: optional(
    oneOf('null', 'error'),
    'Whether a column that a file lacks is null or an error. By default null, but an error where that looks like a mistake.',
  ),
  on_error: withDefault(
    oneOf('fail', 'skip'),
    'fail',
    'What a bad row does: fail the statement, or be left out and shown in sluice.rejects.',
  ),
  decimal_separator: optional(
    oneOf('.', ','),
    "What comes before a number's fraction in CSV, XML and a sheet's texts. By default, as each column shows.",
  ),
  date_format: optional(
    datePattern,
    'The Java pattern of dates and timestamps, such as "dd/MM/yyyy". ISO 8601 is still read. By default, the usual spellings are recognised.',
  ),
  timestamp_format: optional(
    datePattern,
    'The Java pattern of timestamps, if it differs. By default date_format.',
  ),
  sheet: optional(
    sheetName,
    'The sheet of a workbook. By default the first that is visible, unless it looks like a cover.',
  ),
  range: optional(
    text,
    'Cells of a workbook, such as "B3:F35", "B:F", "B3" (from there on) or "\'My Sheet\'!B3", or the name of a table or range in it. By default the whole sheet.',
  ),
  workbook_password: optional(
    text,
    'Opens an encrypted workbook, and encrypts one that is written.',
    'secret',
  ),
  error_cells: optional(
    oneOf('null', 'text'),
    'Whether a workbook\'s cell with an error such as #DIV/0! is null or that text. By default "null".',
  ),
  record_tag: optional(
    tagName,
    'The XML element that holds one row, at any depth and in any letter case. By default as each file shows, and "row" for writes.',
  ),
  ipc_format: optional(
    oneOf('file', 'stream'),
    'Whether Arrow is written as a file or as a stream. By default, a stream if the name ends in .arrows.',
  ),
};

export type SlotOptions = OptionsOf<typeof slotOptions>;

function names(value: string): string[] {
  const list = value.split(',').map((name) => name.trim());
  if (list.includes('') || new Set(list).size < list.length)
    throw new Error('must list columns, each once, with commas between');
  return list;
}

function oneLine(value: string): string {
  if (/[\r\n]/.test(value)) throw new Error('must not hold a line break');
  return value;
}

function sheetName(value: string): string {
  if (/^(?!')[^\\/?*:[\]]{1,31}(?<!')$/.test(value)) return value;
  throw new Error('must be 1 to 31 characters long, without any of \\ / ? * : [ ] or a quote at either end');
}

function tagName(value: string): string {
  if (/^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(value)) return value;
  throw new Error('must be the name of an element, without brackets or a prefix');
}

function wholeName(value: string): RegExp {
  if (value.length > MOST_PATH_LENGTH) throw new Error(`must have at most ${MOST_PATH_LENGTH} characters`);
  try {
    return new RegExp(`^(?:${new RegExp(value).source})$`);
  } catch {
    throw new Error('must be a regular expression, such as .*\\.csv');
  }
}

function encoding(value: string): string {
  try {
    return new TextDecoder(value).encoding;
  } catch {
    throw new Error('must name an encoding, such as utf-8, utf-16le, windows-1252 or shift_jis');
  }
}

function delimiter(value: string): string {
  if (value === '\\t' || value.toLowerCase() === 'tab') return '\t';
  if (/^[^\r\n"]+$/.test(value) && Buffer.byteLength(value) <= 4) return value;
  throw new Error('must be 1 to 4 bytes long, without a quote or a line break');
}

function mark(leastLength: number): (value: string) => string {
  return (value) => {
    if (value.length >= leastLength && /^[!-~]?$/.test(value)) return value;
    throw new Error('must be one ASCII character');
  };
}

function storePath(value: string): string {
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(value)) return value;
  throw new Error(
    'must be a path, not a URL: the connector after USING and its other options say where the store is',
  );
}
