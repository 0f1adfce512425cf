import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

export interface Limit {
  readonly flag: string;
  /** A size is in bytes, and a time in milliseconds. */
  readonly unit: 'count' | 'size' | 'time';
  readonly initial: number;
  readonly description: string;
}

const [MB, GB] = [2 ** 20, 2 ** 30];
const [SECOND, HOUR] = [1000, 3_600_000];

/** What a client or a file may take of the server. */
export const LIMITS = {
  connections: limit('--max-connections', 'count', 500, 'sessions at once; administrators have 3 more'),
  loginTime: limit('--login-timeout', 'time', 60 * SECOND, 'from connecting to being logged in'),
  failedLogins: limit(
    '--max-failed-logins',
    'count',
    20,
    'wrong passwords a minute, for one role from one address',
  ),
  messageSize: limit(
    '--max-message-size',
    'size',
    256 * MB,
    'one message of the protocol, or one row of a COPY',
  ),
  statementLength: limit('--max-statement-length', 'size', 16 * MB, 'the SQL in one message'),
  nesting: limit('--max-nesting', 'count', 1000, 'levels of expressions and subqueries in a statement'),
  preparedStatements: limit(
    '--max-prepared-statements',
    'count',
    10_000,
    'prepared statements of one session',
  ),
  cursors: limit('--max-cursors', 'count', 1000, 'cursors and portals of one session'),
  statementTime: limit(
    '--max-statement-time',
    'time',
    24 * HOUR,
    'one statement, whatever statement_timeout is',
  ),
  idleTransactionTime: limit(
    '--max-idle-transaction-time',
    'time',
    8 * HOUR,
    'a silence within a transaction',
  ),
  spoolSize: limit(
    '--max-spool-size',
    'size',
    100 * GB,
    'the disk for the downloads and waiting rows of all statements',
  ),
  recordSize: limit('--max-record-size', 'size', 16 * MB, 'one row of a file'),
  expansion: limit(
    '--max-expansion',
    'count',
    1000,
    'times its own size, or 1MB if that is more, that a compressed file may unpack to',
  ),
} as const;

export type LimitName = keyof typeof LIMITS;

export type Limits = Readonly<Record<LimitName, number>>;

export function limitsWith(given: Partial<Limits> = {}): Limits {
  const names = Object.keys(LIMITS) as LimitName[];
  return Object.fromEntries(names.map((name) => [name, given[name] ?? LIMITS[name].initial])) as Limits;
}

/** A refusal that names the limit's value, and the flag that raises it. */
export function overLimit(
  message: string,
  name: LimitName,
  limits: Limits,
  code: string = SqlState.programLimitExceeded,
): SluiceError {
  const { flag, unit } = LIMITS[name];
  return new SluiceError(code, message, {
    hint: `The server's ${flag} is ${shownAmount(limits[name], unit)}.`,
  });
}

/** In the largest unit that divides it, as a flag would take it. */
export function shownAmount(amount: number, unit: Limit['unit']): string {
  const units = {
    count: {},
    size: { GB, MB, kB: 1024, B: 1 },
    time: { h: HOUR, m: 60 * SECOND, s: SECOND, ms: 1 },
  };
  const [name = '', size = 1] =
    Object.entries<number>(units[unit]).find(([, size]) => amount % size === 0) ?? [];
  return `${amount / size}${name}`;
}

function limit(flag: string, unit: Limit['unit'], initial: number, description: string): Limit {
  return { flag, unit, initial, description };
}
