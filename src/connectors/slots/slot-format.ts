import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatOptions } from '../../formats/format-options.js';
import { formatByName, isOwnName } from './slot-names.js';
import type { SlotOptions } from './slot-options.js';

/** How a slot is read and written. `width` is the number of the table's columns that it holds, if that is known. */
export function slotFormat(name: string, options: SlotOptions, width = 0): FormatOptions {
  const named = formatByName(name);
  const hasFields = width > 1 || options.delimiter !== undefined || options.header !== undefined;
  const format = options.format ?? (named === 'text' && hasFields ? 'csv' : named);
  if (format === undefined) {
    throw new SluiceError(
      SqlState.fdwOptionNameNotFound,
      `the name "${name}" does not tell the file's format`,
      {
        hint: 'Set the option "format", or leave the file out with a glob in "path" or with "filename_pattern".',
      },
    );
  }

  if (!isOwnName(name)) return { ...options, format };
  // Nothing has to be guessed about Sluice's own files, and a row of NULLs in one is no filler.
  const { decimal_separator = '.', skip_blank_rows = false, total_row = 'keep' } = options;
  return { ...options, format, decimal_separator, skip_blank_rows, total_row };
}
