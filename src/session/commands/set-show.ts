import type { AlterRoleSetStmt, VariableSetStmt, VariableShowStmt } from 'libpg-query';
import type { DdlContext } from '../../catalog/ddl/ddl-context.js';
import { without } from '../../catalog/ddl/roles/grant-list.js';
import { present } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { Rows } from '../rows.js';
import type { SessionState } from '../session-state.js';
import { changeSetting, valueOf } from '../settings/change-setting.js';
import { definitionOf, normalized, unrecognized } from '../settings/definitions.js';
import { textFields, type Command, type CommandContext } from './command.js';
import { setModes } from './transaction-control.js';

export function setCommand(statement: VariableSetStmt, { session }: CommandContext): Command {
  return {
    run: () => {
      set(statement, session);
      return { tag: statement.kind?.startsWith('VAR_RESET') ? 'RESET' : 'SET' };
    },
  };
}

export function showCommand({ name = '' }: VariableShowStmt, { session }: CommandContext): Command {
  const fields =
    name === 'all' ? textFields('name', 'setting', 'description') : textFields(definitionOf(name).name);
  const shown = (setting: string): string => {
    const value = session.setting(setting);
    if (value === undefined) throw unrecognized(setting);
    return value;
  };
  return {
    describe: (parameterTypes) => ({ parameterTypes, fields }),
    run: () => {
      const rows =
        name === 'all'
          ? session.settings
              .names()
              .sort()
              .map((setting) => [setting, shown(setting), null])
          : [[shown(name)]];
      return { tag: 'SHOW', fields, rows: Rows.of(rows) };
    },
  };
}

/** `ALTER ROLE ... SET`, for the role's later sessions. */
export function setForRole({ role: spec, setstmt }: AlterRoleSetStmt, context: DdlContext): string {
  const statement = present(setstmt);
  const name = statement.name?.toLowerCase() ?? '';
  const isOfSession =
    ['role', 'session_authorization'].includes(name) ||
    ['VAR_SET_MULTI', 'VAR_SET_CURRENT'].includes(statement.kind ?? '');
  if (!spec || isOfSession) throw unsupported('this form of ALTER ROLE SET');
  const role = context.names.role(spec);
  if (role.oid !== context.names.identity.role) context.names.access.requireOwnership(role);
  const value = valueOf(statement);
  const others = statement.kind === 'VAR_RESET_ALL' ? {} : without(role.settings, name);
  context.put({
    ...role,
    settings: value === undefined ? others : { ...others, [name]: normalized(name, value) },
  });
  return 'ALTER ROLE';
}

function set(statement: VariableSetStmt, session: SessionState): void {
  const { kind, name = '', args, is_local: isLocal = false } = statement;
  if ((isLocal || name === 'TRANSACTION') && !session.isInBlock) {
    const message = `SET ${isLocal ? 'LOCAL' : name} can only be used in transaction blocks`;
    session.notice('WARNING', new SluiceError(SqlState.noActiveSqlTransaction, message));
  }
  if (kind === 'VAR_RESET_ALL') return session.settings.resetAll();
  if (kind !== 'VAR_SET_MULTI') {
    return changeSetting(
      session,
      name,
      kind === 'VAR_SET_CURRENT' ? session.setting(name) : valueOf(statement),
      isLocal,
    );
  }
  if (name === 'TRANSACTION SNAPSHOT') throw unsupported('SET TRANSACTION SNAPSHOT');
  setModes(args, session, name === 'TRANSACTION' ? '' : 'default_');
}
