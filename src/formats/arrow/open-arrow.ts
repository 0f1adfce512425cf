import type { FormatOptions } from '../format-options.js';
import type { FileOpener } from '../opened-file.js';
import { readStart } from '../scratch-file.js';
import { runInThread } from '../thread/run-in-thread.js';
import { spooledFile } from '../thread/spooled-file.js';

export const openArrow: FileOpener<FormatOptions> = async (source, _options, context) => {
  if ((await readStart(source, 1)).length === 0) return undefined;
  const rows = await runInThread('readBatches', { source, target: await context.newPath() }, context.signal);
  return {
    ...spooledFile(rows, context, (row) => `row ${row}`),
    fields: rows.fields,
    binding: 'header',
    continuation: { ipc_format: rows.isStream ? 'stream' : 'file' },
  };
};
