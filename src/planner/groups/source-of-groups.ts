import { scanningBy } from '../../catalog/sources/scanning-by.js';
import type { Source } from '../../catalog/sources/source-of.js';
import type { ConnectorContext } from '../../connectors/api/context.js';
import type { Aggregate, AggregateRequest } from '../../connectors/api/offers.js';
import { and } from '../../connectors/api/predicate.js';

/**
 * The groups of a table as a table of their own, whose scans must ask for all columns. Undefined if the source
 * declines. A filter on the groups, such as join keys, goes to the source too if it accepts that.
 */
export async function sourceOfGroups(
  { connector, table }: Source,
  request: AggregateRequest,
  context: ConnectorContext,
): Promise<Source | undefined> {
  const all = await connector.aggregate?.(table, request, context);
  if (!all) return undefined;
  const grouped = scanningBy(connector, async (_, { predicate }) => {
    if (predicate.kind === 'true') return all;
    const narrowed = { ...request, predicate: and([request.predicate, predicate]) };
    return (await connector.aggregate?.(table, narrowed, context)) ?? all;
  });
  const results = request.aggregates.map((each) => ({ name: aggregateName(each), type: each.type }));
  return { connector: grouped, table: { ...table, columns: [...request.groups, ...results] } };
}

export function aggregateName({ function: name, column }: Aggregate): string {
  return `${name}(${column?.name ?? '*'})`;
}
