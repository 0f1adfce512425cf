import { randomUUID } from 'node:crypto';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Table } from '../../api/column.js';
import type { DeltaOptions } from '../delta-options.js';
import type { DeltaLog } from '../log/delta-log.js';
import { assertVacant } from './assert-vacant.js';
import { commit } from './commit.js';
import { creationOf } from './new-table.js';

export function createTable(log: DeltaLog, table: Table<DeltaOptions>): Promise<void> {
  return commit(log, randomUUID(), async (base) => {
    if (base)
      throw new SluiceError(
        SqlState.duplicateTable,
        `there is a Delta table at "${log.folder.path}" already`,
      );
    await assertVacant(log);
    return { info: { operation: 'CREATE TABLE', operationParameters: {} }, actions: creationOf(table) };
  });
}
