import type { TableConnector } from '../api/table-connector.js';
import { BUILT_IN_PARTITIONERS } from './cluster/built-in-partitioners.js';
import { checkCluster } from './cluster/check-cluster.js';
import type { Partitioners } from './cluster/partitioner.js';
import { ryftCount } from './functions/ryft-count.js';
import { ryftSearch } from './functions/ryft-search.js';
import { describeTable } from './read/describe-table.js';
import { divideTable, SPLIT_COLUMNS } from './read/divide-table.js';
import { scanTable } from './read/scan-table.js';
import { ryftOptions, type RyftOptions } from './ryft-options.js';
import { onlyAddsFiles } from './write/destination.js';
import { insertRows } from './write/insert-rows.js';

export interface RyftConnectorSetup {
  /** The word after `USING`, where the connector is to stand beside the built-in one. */
  readonly name?: string;
  /** Further choices for the option `partitioner`. */
  readonly partitioners?: Partitioners;
}

export function createRyftConnector(setup: RyftConnectorSetup = {}): TableConnector<RyftOptions> {
  const partitioners = { ...BUILT_IN_PARTITIONERS, ...setup.partitioners };
  return {
    kind: 'table',
    name: setup.name ?? 'ryft',
    summary: 'XML, JSON and CSV records on a Ryft appliance or cluster',
    options: ryftOptions,
    functions: [ryftSearch, ryftCount],
    takesTimes: true,
    splitColumns: SPLIT_COLUMNS,
    check: checkCluster,
    describe: describeTable,
    scan: (table, request, context) => scanTable(table, request, context, partitioners),
    divide: (table, _, context) => divideTable(table, context),
    takesConcurrentInserts: ({ options }) => onlyAddsFiles(options),
    insert: (table, request, context) => insertRows(table, request, context, partitioners),
  };
}

export const ryftConnector: TableConnector = createRyftConnector();
