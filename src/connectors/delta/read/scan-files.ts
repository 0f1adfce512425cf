import type { Table } from '../../api/column.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import type { DeltaOptions } from '../delta-options.js';
import type { Add } from '../log/actions.js';
import type { TableSchema } from '../log/table-schema.js';
import type { TableFolder } from '../table-folder.js';
import { fileParts } from './file-parts.js';
import { matchingFiles } from './matching-files.js';

/** Some of a table's data files. */
export interface FileSet {
  readonly folder: TableFolder;
  readonly schema: TableSchema;
  readonly version: number;
  readonly files: readonly Add[];
}

export async function scanFiles(
  { folder, schema, version, files }: FileSet,
  { columns, options }: Table<DeltaOptions>,
  request: ScanRequest,
): Promise<Scan> {
  const matching = matchingFiles(files, request.predicate, columns, schema);
  return {
    parts: await fileParts(folder, schema, matching, request.columns, options),
    remoteQuery: `Delta version ${version}, ${matching.length} of ${files.length} files`,
  };
}
