import { readFile } from 'node:fs/promises';

/** One of the files that the package ships in `sql/`. */
export function readScript(path: string): Promise<string> {
  return readFile(new URL(`../../sql/${path}`, import.meta.url), 'utf8');
}
