import { createRequire } from 'node:module';
import { join, sep } from 'node:path';

/**
 * Where the prepared database is kept. Beside the installed packages it serves every data directory, and only those who
 * could change the server's code can change it. The data directory is for an installation that cannot be written to.
 */
export function imageFolders(dataDirectory: string): string[] {
  const parts = createRequire(import.meta.url)
    .resolve('@electric-sql/pglite')
    .split(sep);
  const packages = parts.slice(0, parts.lastIndexOf('node_modules') + 1).join(sep);
  return [...(packages ? [join(packages, '.cache', 'sluice')] : []), join(dataDirectory, 'mirror')];
}
