import { closest, distance } from 'fastest-levenshtein';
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
    const nearest = closest(name, names);
    const advice =
      distance(name, nearest) <= Math.max(1, name.length / 3)
        ? `Did you mean "${nearest}"?`
        : 'A format such as csv is the option "format" of a store, and further connectors come from --plugin.';
    throw new SluiceError(SqlState.undefinedObject, `connector "${name}" does not exist`, {
      hint: `${advice} The connectors are: ${names.sort().join(', ')}.`,
    });
  }
}
