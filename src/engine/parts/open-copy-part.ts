import type { Column } from '../../connectors/api/column.js';
import type { CopyPart } from '../../connectors/api/part.js';
import { withRetries } from '../../errors/with-retries.js';
import { copyFile } from '../../formats/copy-file.js';
import { spoolCopy } from '../../formats/spool-copy.js';
import type { NamedFile } from './open-bytes-part.js';
import { formatContext, type Workspace } from './workspace.js';

/** Spools a part's bytes as they come. The file has a field for each column. */
export async function openCopyPart(
  part: CopyPart,
  columns: readonly Column[],
  workspace: Workspace,
): Promise<{ files: NamedFile[]; bytes: number }> {
  const spooled = await withRetries(() => spoolCopy(part.open(), formatContext(workspace)), workspace.signal);
  const { path, bytes } = spooled;
  if (bytes === 0) return { files: [], bytes };
  const fields = columns.map(({ name }, index) => ({ name, type: part.types[index] }));
  return {
    files: [{ name: part.name, file: copyFile(spooled, part.name, fields), rawPath: path }],
    bytes,
  };
}
