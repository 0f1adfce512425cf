import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { linkError, offersNoTls } from '../sql/sessions/link-error.js';
import type { Login } from '../sql/sessions/login.js';

interface DriverError {
  readonly code?: string;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly sqlMessage?: string;
  readonly message: string;
}

/** By the server's error numbers, as its own SQLSTATEs are coarser than PostgreSQL's. */
const ERROR_NUMBERS: Readonly<Record<string, readonly number[]>> = {
  [SqlState.invalidPassword]: [1045, 1698],
  [SqlState.invalidAuthorizationSpecification]: [1129, 1130, 1820, 1862, 3118, 3159, 4151],
  [SqlState.readOnlySqlTransaction]: [1792, 1836],
  [SqlState.insufficientPrivilege]: [1044, 1142, 1143, 1227, 1370],
  [SqlState.invalidCatalogName]: [1049],
  [SqlState.undefinedTable]: [1051, 1146],
  [SqlState.duplicateTable]: [1050],
  [SqlState.undefinedColumn]: [1054],
  [SqlState.syntaxError]: [1064],
  [SqlState.uniqueViolation]: [1062],
  [SqlState.notNullViolation]: [1048, 1364],
  [SqlState.foreignKeyViolation]: [1451, 1452],
  [SqlState.checkViolation]: [3819, 4025],
  [SqlState.invalidTextRepresentation]: [1265, 1366],
  [SqlState.lockNotAvailable]: [1205],
  [SqlState.tooManyConnections]: [1040, 1203, 1226],
  [SqlState.queryCanceled]: [1317, 1969, 3024],
};

/** The server is stopping, was sent too much, or has ended the connection. */
const ENDING = [1053, 1153, 1927, 4031];

/** The server's own error, or else what has become of the connection. */
export function mysqlError(login: Login, thrown: unknown): SluiceError {
  if (thrown instanceof SluiceError) return thrown;
  const { code, errno = 0, sqlState, sqlMessage, message } = thrown as DriverError;
  if (code === 'HANDSHAKE_NO_SSL_SUPPORT') return offersNoTls(login);
  // The driver has replaced the code that would tell what TLS objects to.
  if (code === 'HANDSHAKE_SSL_ERROR') return linkError(login, { code: 'CERT', message });
  if (sqlMessage === undefined || ENDING.includes(errno)) return linkError(login, thrown);
  const known = Object.keys(ERROR_NUMBERS).find((state) => ERROR_NUMBERS[state]?.includes(errno));
  return new SluiceError(
    known ?? (sqlState && /^[24]/.test(sqlState) ? sqlState : SqlState.fdwError),
    sqlMessage,
  );
}

/** Whether the connection can go on after it. */
export function isSurvivable(thrown: unknown): boolean {
  const { sqlMessage, errno = 0 } = thrown as DriverError;
  return sqlMessage !== undefined && !ENDING.includes(errno);
}
