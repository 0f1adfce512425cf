import { readStart } from '../file-ends.js';
import type { FormatOptions } from '../format-options.js';
import type { FileOpener } from '../opened-file.js';
import { fillInThread } from '../thread/fill-in-thread.js';
import { spooledFile } from '../thread/spooled-file.js';

export const openXlsx: FileOpener<FormatOptions> = async (source, options, context, columns = []) => {
  if ((await readStart(source, 1)).length === 0) return undefined;
  const [target, sparePath] = [await context.newPath(), await context.newPath()];
  const sheet = await fillInThread(
    'readSheet',
    { source, target, sparePath, options, columns, limits: context.limits },
    context,
  );
  return {
    ...spooledFile(sheet, context, (row) => `sheet "${sheet.name}", row ${row}`),
    // A blank sheet lacks no column.
    fields:
      sheet.fields.length > 0 ? sheet.fields : columns.map(({ name, field }) => ({ name: field ?? name })),
    head: sheet.head,
    binding: sheet.hasHeader ? 'header' : 'position',
    // Writing another program's workbook anew would lose its formulas, formats and other sheets.
    continuation: sheet.isOwn ? { sheet: sheet.name } : undefined,
  };
};
