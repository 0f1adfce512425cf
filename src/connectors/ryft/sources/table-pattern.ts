import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { RyftOptions } from '../ryft-options.js';
import { joinPath, splitPath } from './file-pattern.js';

/** The globs and names that the table reads. */
export function tablePatterns(options: RyftOptions): string[] {
  const each = options.files?.split(',') ?? [undefined];
  return each.map((files) => patternOf({ ...options, files }));
}

/** The first of them, which new files are named by. */
export function tablePattern(options: RyftOptions): string {
  return patternOf({ ...options, files: options.files?.split(',')[0] });
}

/** A table that only says where it writes reads what it writes. */
function patternOf({ files, catalog, path, partition_by }: RyftOptions): string {
  const pattern = files ?? catalog ?? path;
  if (pattern === undefined) {
    throw new SluiceError(SqlState.fdwOptionNameNotFound, 'option "files" is required', {
      hint: 'Name the file, catalog or glob that the table reads.',
    });
  }
  if (pattern.endsWith('/')) return `${pattern.replace(/^\.\/$/, '')}*`;
  if ((files ?? catalog) !== undefined || partition_by === undefined) return pattern;
  const { folder, stem, extension } = splitPath(pattern);
  return joinPath(folder, `${stem}-*${extension}`);
}
