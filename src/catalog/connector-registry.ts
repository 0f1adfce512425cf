import { closest } from 'fastest-levenshtein';
import type { TableConnector } from '../connectors/api/table-connector.js';
import { SluiceError } from '../errors/sluice-error.js';
import { SqlState } from '../errors/sql-state.js';

/** The connectors that a server has, by the name that SQL uses. */
export class ConnectorRegistry {
  private readonly byName: ReadonlyMap<string, TableConnector>;

  /** Of two with one name, the later counts. */
  constructor(connectors: readonly TableConnector[]) {
    this.byName = new Map(connectors.map((connector) => [connector.name, connector]));
  }

  all(): TableConnector[] {
    return [...this.byName.values()];
  }

  find(name: string): TableConnector | undefined {
    return this.byName.get(name);
  }

  get(name: string): TableConnector {
    const connector = this.find(name);
    if (connector) return connector;
    const names = [...this.byName.keys()];
    throw new SluiceError(SqlState.undefinedObject, `connector "${name}" does not exist`, {
      hint: `Did you mean "${closest(name, names)}"? The connectors are: ${names.sort().join(', ')}.`,
    });
  }
}
