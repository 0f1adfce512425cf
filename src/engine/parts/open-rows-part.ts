import type { Column } from '../../connectors/api/column.js';
import type { RowsPart } from '../../connectors/api/part.js';
import { withRetries } from '../../errors/with-retries.js';
import type { OpenedFile } from '../../formats/opened-file.js';
import { writeScratchFile } from '../../formats/scratch-file.js';
import { USUAL_ROW_SIZE } from '../../formats/thread/row-spool.js';
import { spooledFile } from '../../formats/thread/spooled-file.js';
import type { NamedFile } from './open-bytes-part.js';
import { Rejects } from './rejects.js';
import { formatContext, type Workspace } from './workspace.js';

/** Spools a part's rows as lines of JSON, in which any text is safe. The file has a field for each column. */
export async function openRowsPart(
  part: RowsPart,
  columns: readonly Column[],
  workspace: Workspace,
  rejects?: Rejects,
): Promise<{ files: NamedFile[]; bytes: number }> {
  const context = formatContext(workspace);
  let [bytes, rowCount, rowSize] = [0, 0, USUAL_ROW_SIZE];
  let rejected = new Rejects();
  async function* lines(): AsyncGenerator<string> {
    [bytes, rowCount, rejected] = [0, 0, new Rejects()];
    for await (const chunk of part.read()) {
      bytes += chunk.bytes;
      rowCount += chunk.rows.length;
      for (const row of chunk.rejected ?? []) rejected.add(part.name, row);
      const texts = chunk.rows.map(
        (row, index) => `${JSON.stringify({ row, origin: chunk.origins?.[index] })}\n`,
      );
      for (const text of texts) rowSize = Math.max(rowSize, 3 * text.length);
      // Half of a surrogate pair is no character, and DuckDB refuses its escape.
      yield texts.join('').replace(/\\(?:\\|(ud[89a-f]..))/g, (escape, half) => (half ? '\uFFFD' : escape));
    }
  }
  const path = await withRetries(() => writeScratchFile(lines(), context), workspace.signal);
  rejects?.addAll(rejected);
  if (rowCount === 0) return { files: [], bytes };

  const file: OpenedFile = {
    ...spooledFile({ path, rowSize }, context, (origin, row) => origin ?? `${part.name}, row ${row}`),
    binding: 'position',
    fields: (part.layout ?? columns).map(({ name }) => ({ name })),
  };
  return { files: [{ name: part.name, file, rawPath: path }], bytes };
}
