import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Column } from '../../connectors/api/column.js';
import type { EncodedFile } from '../../connectors/api/table-connector.js';
import type { FormatOptions } from '../../formats/format-options.js';
import { pack } from '../../formats/pack.js';
import { writeSql } from '../../formats/write-sql.js';
import type { Connection } from '../connection.js';
import { formatContext, type Workspace } from './workspace.js';

/** Writes the rows of a query, whose columns are `c0`, `c1` and so on in their storage types, as one file. */
export async function encodeRows(
  connection: Connection,
  querySql: string,
  columns: readonly Column[],
  format: FormatOptions,
  workspace: Workspace,
): Promise<EncodedFile> {
  const plain = await workspace.folder.newPath();
  await connection.run(writeSql(querySql, columns, format, plain), workspace.signal);
  const path = await pack(plain, format, formatContext(workspace));
  return { size: (await stat(path)).size, open: () => createReadStream(path) };
}
