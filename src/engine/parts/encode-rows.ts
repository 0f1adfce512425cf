import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Column } from '../../connectors/api/column.js';
import type { BytesPart } from '../../connectors/api/part.js';
import type { EncodedFile } from '../../connectors/api/table-connector.js';
import type { FormatOptions } from '../../formats/format-options.js';
import { writeFile } from '../../formats/write-file.js';
import type { Connection } from '../connection.js';
import { openBytesPart } from './open-bytes-part.js';
import { formatContext, type Workspace } from './workspace.js';

/**
 * Writes the rows of a query, whose columns are `c0`, `c1` and so on in their storage types, as one file.
 * With `after`, the file begins with the content of that part, and goes on in its style.
 */
export async function encodeRows(
  connection: Connection,
  querySql: string,
  columns: readonly Column[],
  format: FormatOptions,
  workspace: Workspace,
  after?: BytesPart,
): Promise<EncodedFile> {
  const [earlier] = after ? (await openBytesPart(after, workspace)).files : [];
  const context = {
    ...formatContext(workspace),
    query: (sql: string) => connection.all(sql, workspace.signal),
  };
  const path = await writeFile({ sql: querySql, columns }, format, context, earlier);
  return { size: (await stat(path)).size, localPath: path, open: () => createReadStream(path) };
}
