import { invalidOption } from '../../api/invalid-option.js';
import type { RyftOptions } from '../ryft-options.js';
import { globMatches, hasWildcard } from '../sources/file-pattern.js';
import type { StoredFile } from '../sources/match-files.js';
import { tablePattern } from '../sources/table-pattern.js';
import { isNamedBy, nameTemplate, partTemplate, type NameTemplate } from './file-names.js';

/** Where a commit's rows go. It is always somewhere that the table reads. */
export type Destination =
  | { readonly kind: 'new-files'; readonly names: NameTemplate }
  | { readonly kind: 'one-file'; readonly path: string }
  | { readonly kind: 'catalog'; readonly path: string; readonly names: NameTemplate };

export function destinationOf(
  pattern: string,
  options: RyftOptions,
  extension: string,
  existing: readonly StoredFile[],
): Destination {
  const isOneName = !hasWildcard(pattern);
  const catalog =
    options.catalog ?? (isOneName && existing.some(({ kind }) => kind === 'catalog') ? pattern : undefined);
  if (catalog !== undefined) {
    if (hasWildcard(catalog) || !globMatches(pattern, catalog)) {
      throw invalidOption('catalog', `must name one catalog that the table reads, and it reads "${pattern}"`);
    }
    if (existing.some(({ path, kind }) => path === catalog && kind === 'file')) {
      throw invalidOption('catalog', 'names a plain file');
    }
    return { kind: 'catalog', path: catalog, names: partTemplate(options, extension) };
  }
  if (!isOneName) return { kind: 'new-files', names: nameTemplate(pattern, options, extension) };
  if (options.partition_by !== undefined) throw invalidOption('partition_by', 'needs "files" to be a glob');
  if ((options.path ?? pattern) !== pattern) {
    throw invalidOption('path', `names a file that the table does not read, as it reads "${pattern}"`);
  }
  return { kind: 'one-file', path: pattern };
}

export function onlyAddsFiles(options: RyftOptions): boolean {
  return !options.overwrite && options.catalog === undefined && hasWildcard(tablePattern(options));
}

/** With the option `path`, an overwrite leaves alone the table's files that are not named after it. */
export function isReplaced({ path }: StoredFile, destination: Destination, options: RyftOptions): boolean {
  if (!options.overwrite) return false;
  if (destination.kind !== 'new-files') return path === destination.path;
  return options.path === undefined || path === options.path || isNamedBy(destination.names, path);
}
