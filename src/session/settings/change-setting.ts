import type { Node, VariableSetStmt } from 'libpg-query';
import { Access, denied } from '../../catalog/access.js';
import { bodyOf } from '../../dialect/ast.js';
import { quoteName } from '../../duckdb-sql/quote.js';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionState } from '../session-state.js';
import { normalized } from './definitions.js';

/** The lowest bit of an interval's fields that means hours alone. */
const HOUR_FIELD = 1 << 10;

/** SET, with the checks that depend on the session. Without a value, it is RESET. */
export function changeSetting(
  session: SessionState,
  name: string,
  value: string | undefined,
  isLocal: boolean,
): void {
  const { settings, transaction } = session;
  const key = name.toLowerCase();
  const isChange = value === undefined || normalized(name, value) !== settings.find(key);
  if (transaction.hasQueried && isChange) {
    if (key === 'transaction_isolation')
      throw tooLate('SET TRANSACTION ISOLATION LEVEL must be called before any query');
    if (key === 'transaction_read_only' && settings.isOn(key))
      throw tooLate('transaction read-write mode must be set before any query');
  }
  if (value !== undefined && (key === 'session_authorization' || (key === 'role' && value !== 'none'))) {
    assertMayBecome(value, key, session);
  }
  settings.set(name, value, isLocal);
  if (key === 'session_authorization') settings.set('role', 'none', isLocal);
}

/** The value that a SET gives. Undefined for DEFAULT and RESET. */
export function valueOf({ name, args }: VariableSetStmt): string | undefined {
  const quoted = (text: string): string =>
    name === 'search_path' && !/^[a-z_][a-z0-9_]*$/.test(text) ? quoteName(text) : text;
  return args?.map((arg) => quoted(valueText(arg))).join(', ');
}

export function valueText(node: Node): string {
  const cast = bodyOf(node, 'TypeCast');
  if (cast?.arg) {
    const text = valueText(cast.arg);
    const isHours =
      bodyOf(cast.typeName?.typmods?.[0], 'A_Const')?.ival?.ival === HOUR_FIELD && !text.includes(':');
    return isHours ? text : `interval '${text}'`;
  }
  const constant = bodyOf(node, 'A_Const');
  if (!constant) throw new SluiceError(SqlState.syntaxError, 'SET takes no parameter');
  return constant.sval
    ? (constant.sval.sval ?? '')
    : (constant.fval?.fval ?? String(constant.ival?.ival ?? 0));
}

function assertMayBecome(name: string, setting: string, session: SessionState): void {
  const { catalog, identity } = session.names;
  const role = catalog.named('role', name);
  if (!role) throw new SluiceError(SqlState.invalidParameterValue, `role "${name}" does not exist`);
  if (setting === 'role') {
    if (!new Access(catalog, identity.sessionRole).actsAs(role.oid))
      throw denied(`permission denied to set role "${name}"`);
  } else if (role.oid !== session.login.oid) {
    new Access(catalog, session.login.oid).requireSuperuser('set session authorization');
  }
}

function tooLate(message: string): SluiceError {
  return new SluiceError(SqlState.activeSqlTransaction, message);
}
