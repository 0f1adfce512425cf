import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { overLimit, type Limits } from '../../types/limits.js';
import type { Prepared } from '../commands/command.js';

/** A session's prepared statements, whether made by Parse or by PREPARE. */
export class PreparedStatements {
  private readonly byName = new Map<string, Prepared>();

  constructor(private readonly limits: Limits) {}

  get(name: string): Prepared {
    const prepared = this.byName.get(name);
    if (prepared) return prepared;
    const subject = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
    throw new SluiceError(SqlState.invalidSqlStatementName, `${subject} does not exist`);
  }

  named(): [string, Prepared][] {
    return [...this.byName].filter(([name]) => name !== '');
  }

  add(name: string, prepared: Prepared): void {
    if (this.byName.has(name))
      throw new SluiceError(
        SqlState.duplicatePreparedStatement,
        `prepared statement "${name}" already exists`,
      );
    if (name !== '' && this.byName.size - Number(this.byName.has('')) >= this.limits.preparedStatements)
      throw overLimit('too many statements are prepared', 'preparedStatements', this.limits);
    this.byName.set(name, prepared);
  }

  close(name: string): void {
    this.byName.delete(name);
  }

  closeNamed(): void {
    for (const name of this.byName.keys()) if (name !== '') this.close(name);
  }
}
