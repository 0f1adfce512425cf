import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Procedure } from './procedure.js';

export const backup: Procedure = {
  name: 'sluice.backup',
  parameters: ['name'],
  async run([name = ''], session) {
    session.names.access.requireSuperuser('make a backup');
    if (!/^\w[\w.-]{0,99}$/.test(name))
      throw new SluiceError(
        SqlState.invalidParameterValue,
        "a backup's name may hold letters, digits, and _ . -",
      );
    const path = await session.services.backUp(name, session.signal);
    session.notice('NOTICE', new SluiceError(SqlState.successfulCompletion, `the backup is in ${path}`));
  },
};
