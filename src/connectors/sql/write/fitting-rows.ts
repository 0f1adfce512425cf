import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { TextRow } from '../../../types/row-batch.js';
import { typeName, type SqlType } from '../../../types/sql-type.js';
import type { Column } from '../../api/column.js';
import type { RowSet } from '../../api/table-connector.js';
import { familyOf } from '../read/agreement.js';

/** A column of Sluice, and the type at the source that its values go into. */
interface Written {
  readonly column: Column;
  readonly type: SqlType;
}

/** The rows' texts. It fails on a value that the source would round or cut without a word. */
export async function* fittingRows(
  rows: RowSet,
  written: readonly Written[],
): AsyncGenerator<readonly TextRow[]> {
  const checks = written.flatMap(({ column, type }, index) => {
    const excess = JSON.stringify(column.type) === JSON.stringify(type) ? undefined : excessOf(type);
    return excess ? [{ column, type, index, excess }] : [];
  });
  for await (const batch of rows.rows(written.map(({ column }) => column))) {
    for (const { column, type, index, excess } of checks) {
      const text = batch.find((row) => excess.test(row[index] ?? ''))?.[index];
      if (typeof text !== 'string') continue;
      throw new SluiceError(
        SqlState.dataException,
        `column "${column.name}": the source's type ${typeName(type)} cannot hold ${text} exactly`,
        { hint: 'Round the value, or declare the column as the source has it.' },
      );
    }
    yield batch;
  }
}

/** Matches the texts that say more than the type keeps. */
function excessOf(type: SqlType): RegExp | undefined {
  const past = (decimals: number): RegExp => new RegExp(`\\.\\d{${decimals}}0*[1-9]|\\de-\\d`);
  if (type.kind === 'numeric') return type.scale === undefined ? undefined : past(type.scale);
  if (familyOf(type) === 'exact') return past(0);
  if (type.kind === 'date') return /[ T](?=\d\d:)[0:.]*[1-9]/;
  const decimals = 'limits' in type ? type.limits?.decimals : undefined;
  return decimals === undefined ? undefined : past(decimals);
}
