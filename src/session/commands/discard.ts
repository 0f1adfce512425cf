import type { DiscardStmt } from 'libpg-query';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { changeSetting } from '../settings/change-setting.js';
import type { Command, CommandContext } from './command.js';
import { dropQuietly } from './temporary-objects.js';

export function discardCommand(
  { target = 'DISCARD_ALL' }: DiscardStmt,
  { session }: CommandContext,
): Command {
  return {
    run: async () => {
      if (target === 'DISCARD_ALL') {
        if (session.isInBlock)
          throw new SluiceError(
            SqlState.activeSqlTransaction,
            'DISCARD ALL cannot run inside a transaction block',
          );
        await session.portals.closeSince(0);
        changeSetting(session, 'session_authorization', undefined, false);
        session.settings.resetAll();
        session.prepared.closeNamed();
      }
      if (target === 'DISCARD_ALL' || target === 'DISCARD_TEMP')
        await dropQuietly(session.draft.temporaryObjects(), session);
      return { tag: target.replace('_', ' ') };
    },
  };
}
