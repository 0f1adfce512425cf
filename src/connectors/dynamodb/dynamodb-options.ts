import { optional, withDefault, type OptionsOf } from '../api/option-schema.js';
import { flag, integer, text } from '../api/option-values.js';
import { saveMode } from '../api/save-mode.js';
import { keyOptions, region } from '../aws/aws-options.js';
import { webOptions, webUrl } from '../web/web-options.js';

type Capacity = { readonly units: number } | { readonly share: number };

export const dynamodbOptions = {
  region: withDefault(region, 'us-east-1', "The table's region.", 'address'),
  endpoint: optional(webUrl, "The URL of a server that is not Amazon's.", 'address'),
  ...keyOptions,
  ...webOptions,
  table: optional(resourceName, "The table's name in DynamoDB. Every table needs it."),
  index: optional(
    resourceName,
    'A secondary index to read in place of the table. It cannot be written, and a column that it does not hold is an error.',
  ),
  partition_key: optional(text, 'The column that is the partition key, if the table has to be created.'),
  sort_key: optional(text, 'The column that is the sort key, if the table has to be created.'),
  consistent_reads: withDefault(
    flag,
    'false',
    'Whether reads see all earlier writes, at twice the cost. Those of UPDATE and DELETE always do.',
  ),
  segments: optional(
    integer(1, 1000),
    'In how many shares a Scan runs, eight at a time. By default one for each 64 MB, from 4 to 64.',
  ),
  read_capacity: optional(
    capacity,
    'The most read units to use in a second, such as "200", or a share of the provisioned ones, such as "50%". By default no limit.',
  ),
  write_capacity: optional(
    capacity,
    'The most write units to use in a second, or a share of the provisioned ones. By default no limit.',
  ),
  sample_size: withDefault(integer(1, 1_000_000), '1000', 'How many items the columns are inferred from.'),
  save_mode: saveMode(),
  update_in_place: withDefault(
    flag,
    'false',
    'Whether INSERT keeps the attributes of an item that no column names, by UpdateItem.',
  ),
};

export type DynamodbOptions = OptionsOf<typeof dynamodbOptions>;

function resourceName(value: string): string {
  if (/^[\w.-]{3,255}$/.test(value)) return value;
  throw new Error('must be 3 to 255 letters, digits, underscores, hyphens and dots');
}

function capacity(value: string): Capacity {
  const [, digits, percent] = /^(\d+(?:\.\d+)?)(%?)$/.exec(value) ?? [];
  const amount = Number(digits);
  if (amount > 0) return percent ? { share: amount / 100 } : { units: amount };
  throw new Error('must be a number of units such as 100, or a share such as 50%');
}
