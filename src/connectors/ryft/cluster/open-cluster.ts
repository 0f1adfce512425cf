import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import { RyftNode } from '../client/ryft-node.js';
import { Transport } from '../client/transport.js';
import type { RyftOptions } from '../ryft-options.js';
import { tablePatterns } from '../sources/table-pattern.js';
import { discoverMembers } from './consul.js';
import type { Member, Shard } from './shard.js';

/** The shards that may hold the table's files, or else those of `patterns`, at least one. No Ryft server is contacted yet. */
export async function openCluster(
  options: RyftOptions,
  context: ConnectorContext,
  patterns?: readonly string[],
): Promise<Shard[]> {
  const transport = await Transport.open(options, context);
  const groups =
    options.consul_url === undefined
      ? configuredMembers(options)
      : await discoverMembers(transport, options.consul_url, options, patterns ?? tablePatterns(options));

  const nodes = new Map<string, RyftNode>();
  const nodeOf = ({ url }: Member): RyftNode => {
    const node = nodes.get(url) ?? new RyftNode(url, options, transport);
    nodes.set(url, node);
    return node;
  };
  const preferred = options.preferred_node?.replace(/\/+$/, '');
  const rank = ({ url, names }: Member): number => {
    const { host, hostname } = new URL(url);
    return [url, host, hostname, ...names].some((name) => name === preferred) ? 0 : 1;
  };
  return groups.map((members, index) => ({
    names: [String(index + 1), ...members.flatMap(({ url, names }) => [url, ...names])],
    nodes: [...new Set(members.toSorted((a, b) => rank(a) - rank(b)).map(nodeOf))],
  }));
}

function configuredMembers({ url: groups }: RyftOptions): Member[][] {
  if (groups) return groups.map((urls) => urls.map((url) => ({ url, names: [] })));
  throw new SluiceError(SqlState.fdwOptionNameNotFound, 'option "url" is required', {
    hint: 'Give the URL of the Ryft REST server, or that of Consul as "consul_url".',
  });
}
