import { SluiceError, unsupported } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';

export function missingTable(name: string): SluiceError {
  return new SluiceError(SqlState.undefinedTable, `the source has no table "${name}"`, {
    hint: 'With the option "partition_key", a write or sluice.create_source makes it.',
  });
}

export function existingTable(name: string): SluiceError {
  return new SluiceError(SqlState.duplicateTable, `the source already has a table "${name}"`);
}

export function undeclaredKey(name: string): SluiceError {
  return new SluiceError(
    SqlState.undefinedColumn,
    `a write needs a column for "${name}", which is part of the key`,
  );
}

export function nullKey(column: string): SluiceError {
  return new SluiceError(
    SqlState.notNullViolation,
    `column "${column}" is part of the key, and cannot be NULL`,
  );
}

/** It would take a write and a removal, and a failure between them would leave the row twice or not at all. */
export function changedKey(column: string): SluiceError {
  return unsupported(
    `changing the key column "${column}"`,
    'INSERT the row with its new key, and DELETE the old one.',
  );
}
