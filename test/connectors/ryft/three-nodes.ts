import { readdirSync } from 'node:fs';
import { ServedFolder } from '../../ryft-server/served-folder.js';

/** Three software servers called `n1`, `n2` and `n3`, each with its own files. */
export async function threeNodes(...files: Record<string, string>[]) {
  const searched = new Set<string>();
  const nodes = await Promise.all(
    ['n1', 'n2', 'n3'].map((nodeName, index) =>
      ServedFolder.start(files[index], {
        nodeName,
        onRequest: ({ url }) => url.startsWith('/search') && searched.add(nodeName),
      }),
    ),
  );
  return {
    nodes: nodes as [ServedFolder, ServedFolder, ServedFolder],
    urls: nodes.map(({ server }) => server.url) as [string, string, string],
    /** The nodes that were searched since the last call. */
    searched: () => [...searched].filter((name) => searched.delete(name)).sort(),
    fileCounts: () =>
      nodes.map(({ root }) => readdirSync(root).filter((name) => !name.startsWith('.')).length),
  };
}
