import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { RyftOptions } from '../ryft-options.js';
import { joinPath, splitPath } from './file-pattern.js';

/** The glob or name that the table reads. A table that only says where it writes reads what it writes. */
export function tablePattern({ files, catalog, path, partition_by }: RyftOptions): string {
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
