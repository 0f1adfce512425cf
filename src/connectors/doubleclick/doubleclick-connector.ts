import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { withDefault, type OptionsOf } from '../api/option-schema.js';
import { flag } from '../api/option-values.js';
import type { Slot, SlotConnector } from '../api/slot-connector.js';
import { gcsConnector } from '../gcs/gcs-connector.js';
import { gcsOptions } from '../gcs/gcs-options.js';
import { periodStart, timeZone } from './period-start.js';
import { transferFile, transferTypes, type TransferFile } from './transfer-file.js';

const doubleclickOptions = {
  ...gcsOptions,
  types: withDefault(
    transferTypes,
    '',
    'The types of file to read, with commas between: "impression", "click", "activity", rich_media or match_table_<name>. By default all.',
  ),
  time_zone: withDefault(
    timeZone,
    'UTC',
    "The account's time zone, in which daily files are dated. Hourly ones are dated in UTC.",
  ),
  latest_only: withDefault(flag, 'false', "Read only each type's newest period, as suits a match table."),
};

type Options = OptionsOf<typeof doubleclickOptions>;

const FORMAT: Slot['format'] = {
  header: true,
  delimiter: ',',
  missing_columns: 'null',
  microsecond_fields: ['Event Time', 'Interaction Time'],
};

export const doubleclickConnector: SlotConnector<Options> = {
  kind: 'slots',
  name: 'doubleclick',
  summary: "Campaign Manager's Data Transfer files, in Google Cloud Storage",
  options: doubleclickOptions,
  appearsWhole: true,
  open(options, context) {
    const bucket = gcsConnector.open(options, context);
    return {
      async *list(request) {
        const newest = new Map<string, TransferFile>();
        const rank = ({ period, revision }: TransferFile): string => period + revision;
        for await (const slot of bucket.list(request)) {
          const file = transferFile(slot);
          if (!file || (options.types.length > 0 && !options.types.includes(file.type))) continue;
          const key = options.latest_only ? file.series : `${file.series}_${file.period}`;
          if (rank(file) >= rank(newest.get(key) ?? file)) newest.set(key, file);
        }
        for (const file of newest.values()) yield datedSlot(file, options);
      },
      fetch: (slot) => bucket.fetch(slot),
    };
  },
};

function datedSlot({ slot, period }: TransferFile, { time_zone }: Options): Slot {
  const modified = periodStart(period, time_zone);
  if (!Number.isNaN(modified.getTime())) return { ...slot, modified, format: FORMAT };
  throw new SluiceError(SqlState.invalidDatetimeFormat, `the period in the name "${slot.name}" is no date`);
}
