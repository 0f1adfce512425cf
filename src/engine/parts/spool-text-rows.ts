import { quoteText } from '../../duckdb-sql/quote.js';
import { columnAt } from '../../duckdb-sql/storage-type.js';
import { copyFile } from '../../formats/copy-file.js';
import { copyLine } from '../../formats/copy-line.js';
import { spoolCopy } from '../../formats/spool-copy.js';
import type { TextRow } from '../../types/row-batch.js';
import { formatContext, type Workspace } from './workspace.js';

/** Writes rows to the spool. Gives a query in parentheses for them, in their order, with the text columns `c0`, `c1` and so on. */
export async function spoolTextRows(
  batches: AsyncIterable<readonly TextRow[]>,
  width: number,
  workspace: Workspace,
): Promise<string> {
  async function* lines(): AsyncGenerator<Buffer> {
    for await (const rows of batches) yield Buffer.from(rows.map(copyLine).join(''));
  }
  const spooled = await spoolCopy(lines(), formatContext(workspace));
  const fields = Array.from({ length: width }, (_, index) => ({ name: columnAt(index) }));
  const picks = fields.map((_, index) => ({ index, form: 'text' as const }));
  const values = fields.map(({ name }, index) => `v${index} AS ${name}`);
  return `(SELECT ${values.join(', ')} FROM (${copyFile(spooled, '', fields).select(quoteText(spooled.path), picks)}))`;
}
