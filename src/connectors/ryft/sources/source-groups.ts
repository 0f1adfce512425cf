import type { RyftNode } from '../client/ryft-node.js';
import { groupBy, type Source } from './find-sources.js';

/** What one search covers: plain files that the same nodes hold, or else one catalog. */
export interface SourceGroup {
  readonly name: string;
  readonly sources: readonly Source[];
  /** In the order in which to try them. */
  readonly nodes: readonly RyftNode[];
}

export function sourceGroups(sources: readonly Source[], pattern: string): SourceGroup[] {
  // Part names need not differ from catalog to catalog, so each catalog is searched by itself.
  const keyOf = ({ file, nodes }: Source): string =>
    JSON.stringify([nodes.map(({ url }) => url), file.kind === 'catalog' && file.path]);
  return groupBy(sources, keyOf).map((group) => {
    const nodes = group[0]?.nodes ?? [];
    return {
      name: `${nodes[0]?.url}/${group.length === 1 ? group[0]?.file.path : pattern}`,
      sources: group,
      nodes,
    };
  });
}
