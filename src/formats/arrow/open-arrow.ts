import { readStart } from '../file-ends.js';
import type { FormatOptions } from '../format-options.js';
import type { FileOpener } from '../opened-file.js';
import { fillInThread } from '../thread/fill-in-thread.js';
import { spooledFile } from '../thread/spooled-file.js';

export const openArrow: FileOpener<FormatOptions> = async (source, _options, context) => {
  if ((await readStart(source, 1)).length === 0) return undefined;
  const request = { source, target: await context.newPath(), limits: context.limits };
  const rows = await fillInThread('readBatches', request, context);
  return {
    ...spooledFile(rows, context, (row) => `row ${row}`),
    fields: rows.fields,
    binding: 'header',
    continuation: { ipc_format: rows.isStream ? 'stream' : 'file' },
  };
};
