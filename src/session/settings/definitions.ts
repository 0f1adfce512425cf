import { resolveTimeZone } from '../../dialect/time-zone.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { anyText, duration, onOrOff, oneOf, only, wholeNumber, type Normalize } from './setting-values.js';

interface SettingDefinition {
  readonly name: string;
  readonly initial: string;
  /** Absent if the setting cannot be changed. */
  readonly normalize?: Normalize;
  /** The client is told whenever it changes. */
  readonly reported?: boolean;
}

const isolation = oneOf('read uncommitted', 'read committed', 'repeatable read', 'serializable');
const ISO = 'ISO, MDY';

const DEFINITIONS: readonly SettingDefinition[] = [
  { name: 'sluice.pushdown', initial: 'on', normalize: onOrOff },
  { name: 'sluice.max_join_keys', initial: '1000', normalize: wholeNumber(1, 100_000) },
  { name: 'sluice.cache', initial: 'on', normalize: onOrOff },
  { name: 'sluice.progress_interval', initial: '0', normalize: duration },
  { name: 'sluice.count_rows', initial: 'off', normalize: onOrOff },

  { name: 'application_name', initial: '', normalize: anyText, reported: true },
  { name: 'search_path', initial: '"$user", public', normalize: anyText },
  { name: 'TimeZone', initial: 'UTC', normalize: (value) => resolveTimeZone(value).shown, reported: true },
  { name: 'role', initial: 'none', normalize: anyText },
  { name: 'session_authorization', initial: '', normalize: anyText, reported: true },
  {
    name: 'client_min_messages',
    initial: 'notice',
    normalize: oneOf(
      'debug5',
      'debug4',
      'debug3',
      'debug2',
      'debug1',
      'debug',
      'log',
      'info',
      'notice',
      'warning',
      'error',
    ),
  },
  { name: 'statement_timeout', initial: '0', normalize: duration },
  { name: 'lock_timeout', initial: '0', normalize: duration },
  { name: 'idle_in_transaction_session_timeout', initial: '0', normalize: duration },
  { name: 'default_transaction_isolation', initial: 'read committed', normalize: isolation },
  { name: 'default_transaction_read_only', initial: 'off', normalize: onOrOff, reported: true },
  { name: 'default_transaction_deferrable', initial: 'off', normalize: onOrOff },
  { name: 'transaction_isolation', initial: 'read committed', normalize: isolation },
  { name: 'transaction_read_only', initial: 'off', normalize: onOrOff },
  { name: 'transaction_deferrable', initial: 'off', normalize: onOrOff },

  {
    name: 'client_encoding',
    initial: 'UTF8',
    normalize: only({ utf8: 'UTF8', unicode: 'UTF8', sqlascii: 'SQL_ASCII' }),
    reported: true,
  },
  {
    name: 'DateStyle',
    initial: ISO,
    normalize: only({ iso: ISO, isomdy: ISO, mdy: ISO, mdyiso: ISO, isous: ISO }),
    reported: true,
  },
  { name: 'IntervalStyle', initial: 'postgres', normalize: only({ postgres: 'postgres' }), reported: true },
  {
    name: 'standard_conforming_strings',
    initial: 'on',
    normalize: only({ on: 'on', true: 'on' }),
    reported: true,
  },
  { name: 'bytea_output', initial: 'hex', normalize: only({ hex: 'hex' }) },
  {
    name: 'extra_float_digits',
    initial: '1',
    normalize: (value, name) => only({ 1: '1', 2: '2', 3: '3' })(value.replace('-', 'minus '), name),
  },
  { name: 'transaction_timeout', initial: '0', normalize: only({ 0: '0' }) },

  { name: 'server_version', initial: '15.0 (Sluice)', reported: true },
  { name: 'server_version_num', initial: '150000' },
  { name: 'server_encoding', initial: 'UTF8', reported: true },
  { name: 'integer_datetimes', initial: 'on', reported: true },
  { name: 'in_hot_standby', initial: 'off', reported: true },
  { name: 'is_superuser', initial: 'off', reported: true },
  { name: 'lc_collate', initial: 'C' },
  { name: 'lc_ctype', initial: 'C.UTF-8' },
  { name: 'max_identifier_length', initial: '63' },
  { name: 'max_index_keys', initial: '32' },
  { name: 'password_encryption', initial: 'scram-sha-256' },

  // Clients set these to tune parts of PostgreSQL that Sluice has not. They are kept, and change nothing.
  ...Object.entries({
    check_function_bodies: 'on',
    cursor_tuple_fraction: '0.1',
    default_table_access_method: 'heap',
    default_tablespace: '',
    enable_hashjoin: 'on',
    enable_indexscan: 'on',
    enable_mergejoin: 'on',
    enable_nestloop: 'on',
    enable_seqscan: 'on',
    escape_string_warning: 'on',
    geqo: 'on',
    jit: 'off',
    lc_messages: 'C',
    lc_monetary: 'C',
    maintenance_work_mem: '64MB',
    max_parallel_workers_per_gather: '2',
    row_security: 'on',
    synchronize_seqscans: 'on',
    synchronous_commit: 'on',
    work_mem: '4MB',
    xmloption: 'content',
  }).map(([name, initial]) => ({ name, initial, normalize: anyText })),
];

export const SETTINGS: ReadonlyMap<string, SettingDefinition> = new Map(
  DEFINITIONS.map((definition) => [definition.name.toLowerCase(), definition]),
);

/** As in PostgreSQL, an application may keep its own settings under any name with a dot. */
export function definitionOf(name: string): SettingDefinition {
  const key = name.toLowerCase();
  const isCustom = key.includes('.') && !key.startsWith('sluice.');
  const definition =
    SETTINGS.get(key) ?? (isCustom ? { name: key, initial: '', normalize: anyText } : undefined);
  if (definition) return definition;
  throw unrecognized(name);
}

export function normalized(name: string, value: string): string {
  const { normalize, name: spelling } = definitionOf(name);
  if (normalize) return normalize(value, spelling);
  throw new SluiceError(SqlState.cantChangeRuntimeParam, `parameter "${spelling}" cannot be changed`);
}

export function unrecognized(name: string): SluiceError {
  return new SluiceError(SqlState.undefinedObject, `unrecognized configuration parameter "${name}"`, {
    hint: name === 'tables' ? 'SELECT * FROM sluice.tables lists the tables.' : undefined,
  });
}
