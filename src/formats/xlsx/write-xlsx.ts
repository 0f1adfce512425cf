import { columnAt } from '../../duckdb-sql/storage-type.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn, FormatContext } from '../opened-file.js';
import { runInThread } from '../thread/run-in-thread.js';
import { writeTextRows } from '../thread/write-text-rows.js';
import { writeText } from '../values/write-value.js';

/** Writes a query's rows as a workbook of one sheet, after those of the one at `earlier`, and gives the path. */
export async function writeXlsx(
  querySql: string,
  columns: readonly FileColumn[],
  options: FormatOptions,
  context: FormatContext,
  earlier?: string,
): Promise<string> {
  if (options.range !== undefined) {
    throw unsupported(
      'writing to a range of a workbook',
      'Write through a table without the option "range".',
    );
  }
  const { decimal_separator } = options;
  const texts = columns.map(({ type }, index) => writeText(columnAt(index), type, { decimal_separator }));
  const source = await writeTextRows(querySql, texts, context);
  const [target, sparePath] = [await context.newPath(), await context.newPath()];
  await runInThread(
    'writeWorkbook',
    { source, target, sparePath, options, columns, earlier, limits: context.limits },
    context.signal,
  );
  return target;
}
