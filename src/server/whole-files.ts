import { open, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

export function readIfThere(path: string): Promise<string | undefined> {
  return readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return undefined;
    throw error;
  });
}

/** After a crash the file is either whole or as it was. Only its owner may read it. */
export async function writeWhole(path: string, content: string | AsyncIterable<Uint8Array>): Promise<void> {
  await writeFile(`${path}.new`, content, { mode: 0o600, flush: true });
  await renameDurably(`${path}.new`, path);
}

export async function renameDurably(from: string, to: string): Promise<void> {
  await rename(from, to);
  // Windows cannot open a folder.
  if (process.platform === 'win32') return;
  const folder = await open(dirname(to));
  await folder.sync().finally(() => folder.close());
}
