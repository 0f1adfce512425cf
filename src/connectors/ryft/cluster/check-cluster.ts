import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { ConnectorContext } from '../../api/context.js';
import { rootOfPath } from '../../api/source-path.js';
import { entryAt, listEntries } from '../client/read-files.js';
import { unexpectedReply } from '../client/reply-body.js';
import type { RyftNode } from '../client/ryft-node.js';
import type { RyftOptions } from '../ryft-options.js';
import { openCluster } from './open-cluster.js';

/** Asks every node, since a statement passes over a replica that is down. A root need lie on only one of them. */
export async function checkCluster(options: RyftOptions, context: ConnectorContext): Promise<string> {
  const shards = await openCluster(options, context, []);
  const nodes = [...new Set(shards.flatMap((shard) => shard.nodes))];
  await Promise.all(nodes.map(listHome));
  for (const root of (options.files?.split(',') ?? []).map(rootOf).filter(Boolean)) {
    const entries = await Promise.all(nodes.map((node) => entryAt(node, root)));
    if (!entries.some(Boolean))
      throw new SluiceError(SqlState.undefinedFile, `no node has a file or folder "${root}"`);
  }
  return `reached Ryft at ${nodes.map(({ url }) => url).join(', ')}`;
}

async function listHome(node: RyftNode): Promise<void> {
  if (!(await listEntries(node, { dir: '' }))) throw unexpectedReply(node.url);
}

/** Without a closing slash, and empty for the home itself. */
function rootOf(pattern: string): string {
  return rootOfPath(pattern).replace(/^\.\/$|\/$/, '');
}
