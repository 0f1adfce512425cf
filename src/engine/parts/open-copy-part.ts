import type { Column } from '../../connectors/api/column.js';
import type { CopyPart } from '../../connectors/api/part.js';
import { withRetries } from '../../errors/with-retries.js';
import { COPY_LEAD, copyFile } from '../../formats/copy-file.js';
import { writeScratchFile } from '../../formats/scratch-file.js';
import type { NamedFile } from './open-bytes-part.js';
import { formatContext, type Workspace } from './workspace.js';

const LINE_FEED = 10;

/** Spools a part's bytes as they come. The file has a field for each column. */
export async function openCopyPart(
  part: CopyPart,
  columns: readonly Column[],
  workspace: Workspace,
): Promise<{ files: NamedFile[]; bytes: number }> {
  let [bytes, lineStart, lineSize] = [0, 0, 0];
  async function* content(): AsyncGenerator<Uint8Array | string> {
    [bytes, lineStart] = [0, 0];
    yield COPY_LEAD;
    for await (const chunk of part.open()) {
      const lastEnd = chunk.lastIndexOf(LINE_FEED);
      lineSize = Math.max(lineSize, bytes + chunk.length - lineStart);
      if (lastEnd >= 0) lineStart = bytes + lastEnd;
      bytes += chunk.length;
      yield chunk;
    }
  }
  const path = await withRetries(
    () => writeScratchFile(content(), formatContext(workspace)),
    workspace.signal,
  );
  if (bytes === 0) return { files: [], bytes };
  const fields = columns.map(({ name }, index) => ({ name, type: part.types[index] }));
  return {
    files: [{ name: part.name, file: copyFile({ path, lineSize }, part.name, fields), rawPath: path }],
    bytes,
  };
}
