import type { Node, TransactionStmt } from 'libpg-query';
import { bodiesOf } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { SessionState } from '../session-state.js';
import { changeSetting, valueText } from '../settings/change-setting.js';
import type { Command, CommandContext } from './command.js';
import { commitTransaction } from './temporary-objects.js';

const CHAINED_MODES = ['transaction_isolation', 'transaction_read_only', 'transaction_deferrable'];

export function transactionCommand(
  { kind, options, savepoint_name: name = '', chain }: TransactionStmt,
  { session }: CommandContext,
): Command {
  const command = (tag: string, act: () => void | Promise<void>, endsFailure = false): Command => ({
    endsFailure,
    run: async () => {
      await act();
      return { tag };
    },
  });
  const inBlock = (what: string): SessionState['transaction'] => {
    if (session.transaction.status !== 'implicit') return session.transaction;
    throw new SluiceError(SqlState.noActiveSqlTransaction, `${what} can only be used in transaction blocks`);
  };
  switch (kind) {
    case 'TRANS_STMT_BEGIN':
    case 'TRANS_STMT_START':
      return command(kind === 'TRANS_STMT_BEGIN' ? 'BEGIN' : 'START TRANSACTION', () =>
        begin(options, session),
      );
    case 'TRANS_STMT_COMMIT':
    case 'TRANS_STMT_ROLLBACK':
      return {
        endsFailure: true,
        run: async () => {
          const tag =
            kind === 'TRANS_STMT_COMMIT' && session.transaction.status !== 'failed' ? 'COMMIT' : 'ROLLBACK';
          if (chain) inBlock(`${tag} AND CHAIN`);
          await end(tag, chain === true, session);
          return { tag };
        },
      };
    case 'TRANS_STMT_SAVEPOINT':
      return command('SAVEPOINT', () => inBlock('SAVEPOINT').savepoint(name));
    case 'TRANS_STMT_RELEASE':
      return command('RELEASE', () => inBlock('RELEASE SAVEPOINT').release(name));
    case 'TRANS_STMT_ROLLBACK_TO':
      return command('ROLLBACK', () => inBlock('ROLLBACK TO SAVEPOINT').rollbackTo(name), true);
    default:
      throw unsupported('two-phase commit');
  }
}

/** The modes of BEGIN, SET TRANSACTION and, with a prefix, SET SESSION CHARACTERISTICS. */
export function setModes(modes: readonly Node[] | undefined, session: SessionState, prefix = ''): void {
  for (const { defname, arg } of bodiesOf(modes, 'DefElem'))
    changeSetting(session, prefix + defname, arg && valueText(arg), false);
}

function begin(modes: readonly Node[] | undefined, session: SessionState): void {
  if (session.transaction.status === 'open') {
    session.notice(
      'WARNING',
      new SluiceError(SqlState.activeSqlTransaction, 'there is already a transaction in progress'),
    );
  }
  session.transaction.status = 'open';
  setModes(modes, session);
}

async function end(how: 'COMMIT' | 'ROLLBACK', chain: boolean, session: SessionState): Promise<void> {
  if (session.transaction.status === 'implicit') {
    session.notice(
      'WARNING',
      new SluiceError(SqlState.noActiveSqlTransaction, 'there is no transaction in progress'),
    );
  }
  const modes = CHAINED_MODES.map((name) => [name, session.settings.get(name)] as const);
  await (how === 'COMMIT' ? commitTransaction(session) : session.rollback());
  if (!chain) return;
  session.transaction.status = 'open';
  for (const [name, value] of modes) session.settings.set(name, value);
}
