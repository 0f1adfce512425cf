import type { TableConnector } from '../../connectors/api/table-connector.js';

/** The connector with another `scan`. No optional method comes along, since any that reads would answer for the whole table. */
export function scanningBy(connector: TableConnector, scan: TableConnector['scan']): TableConnector {
  const { kind, name, summary, options } = connector;
  return { kind, name, summary, options, describe: (...args) => connector.describe(...args), scan };
}
