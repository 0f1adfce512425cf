import { strangeReply } from '../../web/refusal.js';
import { CapacityLimit } from './capacity-limit.js';
import type { DynamodbClient } from './dynamodb-client.js';
import type { Item } from './protocol.js';
import type { TableSchema } from './table-schema.js';

/** What the cheapest read costs. */
const LEAST_UNITS = 0.5;
/** By how much a page grows when the one before was not enough. */
const PAGE_GROWTH = 4;
/** More items than fit in a page. */
const FULL_PAGE = 1_000_000;

export interface ItemPage {
  readonly items: readonly Item[];
  readonly bytes: number;
}

/** The pages of a Query or a Scan. A page may be empty and yet not the last, as DynamoDB filters after it has read. */
export async function* readPages(
  client: DynamodbClient,
  schema: TableSchema,
  action: 'Query' | 'Scan',
  input: object,
  firstPageSize = FULL_PAGE,
): AsyncGenerator<ItemPage> {
  const limit = new CapacityLimit('read', client, schema);
  const { index, consistent_reads } = client.options;
  const common = {
    TableName: schema.name,
    IndexName: index,
    ConsistentRead: consistent_reads,
    ReturnConsumedCapacity: 'TOTAL',
  };
  let start: Item | undefined;
  let size = firstPageSize;
  do {
    // An item of up to 4 KB costs at most a unit, so under a limit a page takes about a second's worth.
    const count = Math.ceil(Math.min(Math.max(size, 1), limit.unitsPerSecond));
    const request = {
      ...common,
      ...input,
      Limit: count < FULL_PAGE ? count : undefined,
      ExclusiveStartKey: start,
    };
    const { Items, LastEvaluatedKey, bytes } = await limit.spend(LEAST_UNITS, () =>
      client.call(action, request),
    );
    if (!Items) throw strangeReply(`run ${action}`, "DynamoDB's");
    yield { items: Items, bytes };
    start = LastEvaluatedKey;
    size *= PAGE_GROWTH;
  } while (start);
}

/** The table's first items. */
export async function sampleItems(
  client: DynamodbClient,
  schema: TableSchema,
  count: number,
): Promise<Item[]> {
  const sample: Item[] = [];
  for await (const { items } of readPages(client, schema, 'Scan', {}, count)) {
    for (const item of items) sample.push(item);
    if (sample.length >= count) break;
  }
  return sample.slice(0, count);
}
