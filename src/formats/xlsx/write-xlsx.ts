import { columnAt } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn, FormatContext } from '../opened-file.js';
import { runInThread } from '../thread/run-in-thread.js';
import { writeTextRows } from '../thread/write-text-rows.js';
import { writeText } from '../values/write-value.js';

/** Writes a query's rows to `target` as a workbook of one sheet. */
export async function writeXlsx(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  target: string,
  context: FormatContext,
): Promise<void> {
  if (options.range !== undefined) {
    throw unsupported(
      'writing to a range of a workbook',
      'Write through a table without the option "range".',
    );
  }
  const { decimal_separator } = options;
  const texts = columns.map(({ type }, index) => writeText(columnAt(index), type, { decimal_separator }));
  const source = await writeTextRows(querySql, texts, context);
  await runInThread('writeWorkbook', { source, target, options, columns }, context.signal);
}
