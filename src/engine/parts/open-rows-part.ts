import type { Column } from '../../connectors/api/column.js';
import type { RowsPart } from '../../connectors/api/part.js';
import { quoteText } from '../../duckdb-sql/quote.js';
import { withRetries } from '../../errors/with-retries.js';
import { selectList, type OpenedFile } from '../../formats/opened-file.js';
import { writeScratchFile } from '../../formats/scratch-file.js';
import type { NamedFile } from './open-bytes-part.js';
import { formatContext, type Workspace } from './workspace.js';

const USUAL_ROW_SIZE = 1 << 24;

/** Spools a part's rows as lines of JSON, in which any text is safe. The file has a field for each column. */
export async function openRowsPart(
  part: RowsPart,
  columns: readonly Column[],
  workspace: Workspace,
): Promise<{ files: NamedFile[]; bytes: number }> {
  const context = formatContext(workspace);
  let [bytes, rowCount, rowSize] = [0, 0, USUAL_ROW_SIZE];
  async function* lines(): AsyncGenerator<string> {
    [bytes, rowCount] = [0, 0];
    for await (const chunk of part.read()) {
      bytes += chunk.bytes;
      rowCount += chunk.rows.length;
      const texts = chunk.rows.map(
        (row, index) => `${JSON.stringify({ row, origin: chunk.origins?.[index] })}\n`,
      );
      for (const text of texts) rowSize = Math.max(rowSize, 3 * text.length);
      // Half of a surrogate pair is no character, and DuckDB refuses its escape.
      yield texts.join('').replace(/\\(?:\\|(ud[89a-f]..))/g, (escape, half) => (half ? '\uFFFD' : escape));
    }
  }
  const path = await withRetries(() => writeScratchFile(lines(), context), workspace.signal);
  if (rowCount === 0) return { files: [], bytes };

  const read = (pathsSql: string): string => `read_json(${pathsSql}, format = 'newline_delimited',
    columns = {row: 'VARCHAR[]', origin: 'VARCHAR'}, maximum_object_size = ${rowSize}, hive_partitioning = false)`;
  const file: OpenedFile = {
    path,
    binding: 'position',
    fields: columns.map(({ name }) => ({ name })),
    select: (pathsSql, picks) =>
      `SELECT ${selectList(picks.map(({ index }) => `"row"[${index + 1}]`))} FROM ${read(pathsSql)}`,
    async locate(row) {
      const [[origin] = []] = await context.query(
        `SELECT origin FROM ${read(quoteText(path))} LIMIT 1 OFFSET ${row - 1}`,
      );
      return (origin as string | null) ?? `${part.name}, row ${row}`;
    },
  };
  return { files: [{ name: part.name, file, rawPath: path }], bytes };
}
