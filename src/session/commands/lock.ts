import type { LockStmt } from 'libpg-query';
import { bodiesOf } from '../../dialect/ast.js';
import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Command, CommandContext } from './command.js';

const ACCESS_SHARE = 1;

/** The weakest lock, which `pg_dump` takes, only keeps a table from changing shape. A snapshot does that already. */
export function lockCommand({ relations, mode }: LockStmt, { session }: CommandContext): Command {
  return {
    run: async () => {
      if (!session.isInBlock)
        throw new SluiceError(
          SqlState.noActiveSqlTransaction,
          'LOCK TABLE can only be used in transaction blocks',
        );
      if (mode !== ACCESS_SHARE || !session.transaction.engine.isRepeatable)
        throw unsupported('LOCK', 'Only ACCESS SHARE MODE works, at REPEATABLE READ or above.');
      await session.beginQuery();
      const { names } = session;
      for (const name of bodiesOf(relations, 'RangeVar'))
        names.access.require('select', names.relation(name));
      return { tag: 'LOCK TABLE' };
    },
  };
}
