import { hostName } from '../api/host-name.js';
import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, integer, oneOf, text } from '../api/option-values.js';
import { saveMode } from '../api/save-mode.js';
import { tlsOptions } from '../api/tls-options.js';

/** The options of every SQL database. Each connector gives `port` its default. */
export const sqlOptions = {
  host: required(hostName, "The server's name or address.", 'address'),
  port: required(integer(1, 65_535), "The server's port.", 'address'),
  dbname: optional(identifier, "The database to connect to. By default, the user's name.", 'address'),
  user: required(identifier, 'The user to log in as.', 'address'),
  password: withDefault(text, '', "The user's password.", 'secret'),
  sslmode: optional(
    oneOf('disable', 'require', 'verify-ca', 'verify-full'),
    'How TLS is used: "require" encrypts, "verify-ca" also checks the authority, and "verify-full" also the host\'s name. By default "verify-full", but "disable" for a loopback host without certificate files.',
    'address',
  ),
  ...tlsOptions,
  timeout: withDefault(
    timerLength,
    '30s',
    'How long the server may take to connect or to begin a transaction.',
  ),
  query_timeout: withDefault(
    timerLength,
    '15m',
    'How long the server may stay silent during a query, a write or a commit. Raise it for a query that computes for longer before its first row.',
  ),
  connections: withDefault(
    integer(1, 256),
    '8',
    'How many connections one login may have open. Statements share them, and one that is idle for a minute is closed.',
    'address',
  ),

  schema: optional(
    identifier,
    "The table's schema, which in MySQL is a database. By default, PostgreSQL's search_path or MySQL's \"dbname\".",
  ),
  table: optional(
    identifier,
    'The table or view, in its exact letter case. Without "schema", "a.b" is the table b of the schema a.',
  ),
  // It can call any function that the login may, which reaches far past the tables that USAGE on a server stands for.
  query: optional(
    subquery,
    'A query in the source\'s dialect, in place of "table". It runs in a read-only transaction, and cannot be written to.',
    'address',
  ),
  partition_column: optional(
    identifier,
    'A number, date or timestamp column whose ranges are read in parallel.',
  ),
  partitions: withDefault(integer(1, 64), '4', 'Into how many ranges partition_column is cut.'),
  save_mode: saveMode(),
  primary_key: optional(
    names,
    'The columns, with commas between, of the primary key of a table that Sluice creates.',
  ),
};

export type SqlOptions = OptionsOf<typeof sqlOptions>;

/** Node fires a timer of more than 24 days at once. */
function timerLength(value: string): number {
  return Math.min(duration(value), duration('24d'));
}

function identifier(value: string): string {
  if (value !== '') return value;
  throw new Error('must not be empty');
}

function names(value: string): string[] {
  return value.split(',').map((name) => identifier(name.trim()));
}

function subquery(value: string): string {
  return identifier(value.trim().replace(/;$/, ''));
}
