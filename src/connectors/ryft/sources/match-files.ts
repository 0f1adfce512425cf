import { listEntries, type Entry } from '../client/read-files.js';
import type { RyftNode } from '../client/ryft-node.js';
import { invalidOption } from '../../api/invalid-option.js';
import { fixedFolder, globTest, hasWildcard, joinPath, splitPath } from './file-pattern.js';

/** A file or catalog on one node. */
export interface StoredFile extends Omit<Entry, 'name' | 'kind'> {
  readonly node: RyftNode;
  readonly path: string;
  readonly kind: 'file' | 'catalog';
}

/** What the pattern matches on a node. Undefined if the file, or the folder that a glob starts from, is missing. */
export async function matchFiles(node: RyftNode, pattern: string): Promise<StoredFile[] | undefined> {
  const folder = fixedFolder(pattern);
  const entries = await listEntries(node, { dir: folder });
  if (!entries) return undefined;
  const steps = pattern.slice(folder ? folder.length + 1 : 0).split('/');
  const files = await walk(node, folder, entries, steps);
  if (hasWildcard(pattern) || files.length > 0) return files;
  if (entries.some(({ name }) => name === splitPath(pattern).name)) {
    throw invalidOption('files', 'names a folder', `Write "${pattern}/" for all the files in it.`);
  }
  return undefined;
}

async function walk(
  node: RyftNode,
  folder: string,
  entries: readonly Entry[],
  steps: readonly string[],
): Promise<StoredFile[]> {
  const [step = '', ...rest] = steps;
  const matches = globTest(step);
  // Work in progress and a catalog's data lie under hidden names.
  const matching = entries.filter(
    ({ name }) => matches(name) && (step.startsWith('.') || !name.startsWith('.')),
  );
  if (rest.length === 0) {
    return matching.flatMap(({ name, kind, ...details }) =>
      kind === 'folder' ? [] : [{ node, path: joinPath(folder, name), kind, ...details }],
    );
  }
  const descend = async ({ name }: Entry): Promise<StoredFile[]> => {
    const dir = joinPath(folder, name);
    return walk(node, dir, (await listEntries(node, { dir })) ?? [], step === '**' ? steps : rest);
  };
  const found = await Promise.all([
    step === '**' ? walk(node, folder, entries, rest) : [],
    ...matching.filter(({ kind }) => kind === 'folder').map(descend),
  ]);
  return [...new Map(found.flat().map((file) => [file.path, file])).values()];
}
