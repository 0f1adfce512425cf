import { optional, type OptionsOf } from '../api/option-schema.js';
import { integer, oneOf } from '../api/option-values.js';
import { slotOptions, type SlotOptions } from '../slots/slot-options.js';
import { parseIsoInstant } from './iso-instant.js';

/** The options that only a Delta table takes. */
export const deltaOnlyOptions = {
  version_as_of: optional(
    integer(0, Number.MAX_SAFE_INTEGER),
    'Reads this version of a Delta table, which then cannot be written. By default the latest.',
  ),
  timestamp_as_of: optional(
    time,
    'Reads the last version of a Delta table that was committed by this time, which is in UTC unless it has an offset.',
  ),
  upsert_key: optional(
    (value) => slotOptions.partition_by.parse(value) ?? [],
    'Columns of a Delta table, with commas between. An inserted row replaces those with the same values in them.',
  ),
  on_change: optional(
    oneOf('error', 'skip'),
    'What a stream does at a Delta table\'s version that changes or deletes rows: fail with "error", or "skip" it. By default "error".',
  ),
};

export const formatOption = optional(
  format,
  'How the files hold rows: csv, json, parquet, text, xlsx, xml, arrow or delta. By default, the extension tells.',
);

export type DeltaOptions = Omit<SlotOptions, 'format'> &
  OptionsOf<typeof deltaOnlyOptions> & { readonly format: ReturnType<typeof format> };

function format(value: string): SlotOptions['format'] | 'delta' {
  if (value.toLowerCase() === 'delta') return 'delta';
  try {
    return slotOptions.format.parse(value);
  } catch (error) {
    throw new Error(`${(error as Error).message}, delta`);
  }
}

function time(value: string): Date {
  const instant = parseIsoInstant(value);
  if (instant !== undefined) return new Date(Number(instant / 1000n));
  throw new Error('must be a date or a time, such as 2024-05-01 12:00:00+02');
}
