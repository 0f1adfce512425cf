import { readdirSync, readFileSync } from 'node:fs';

export const ROOT = new URL('../../', import.meta.url);

/** Each page's text, by its path from the repository's root. */
export type Pages = ReadonlyMap<string, string>;

export function readPages(): Pages {
  const docs = readdirSync(new URL('docs', ROOT), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`);
  return new Map(['README.md', ...docs].map((path) => [path, readFileSync(new URL(path, ROOT), 'utf8')]));
}
