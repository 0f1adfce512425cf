import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { inParallel } from '../../api/in-parallel.js';
import type { Progress } from '../../keyed/progress.js';
import { chunksOf, WIDTH } from '../../keyed/shares.js';
import type { CapacityLimit } from '../client/capacity-limit.js';
import type { CallOptions, DynamodbClient, Reply } from '../client/dynamodb-client.js';
import { THROTTLED } from '../client/dynamodb-refusal.js';
import type { WriteRequest } from '../client/protocol.js';
import type { ItemChange } from './item-changes.js';

const BATCH_SIZE = 25;

export async function sendChanges(
  client: DynamodbClient,
  table: string,
  limit: CapacityLimit,
  changes: readonly ItemChange[],
  progress: Progress,
): Promise<void> {
  async function write<Name extends 'BatchWriteItem' | 'UpdateItem'>(
    action: Name,
    input: object,
    rowCount: number,
    { once }: CallOptions = {},
  ): Promise<Reply<Name>> {
    let inDoubt = 0;
    const options = { once, onDoubt: () => (inDoubt = rowCount) };
    try {
      return await limit.spend(rowCount, () =>
        client.call(action, { ...input, ReturnConsumedCapacity: 'TOTAL' }, options),
      );
    } catch (error) {
      progress.inDoubt += inDoubt;
      throw error;
    }
  }

  /** DynamoDB hands back the requests that it had no capacity for. */
  async function writeBatch(requests: readonly WriteRequest[]): Promise<void> {
    for (let backoff = client.backoff(); ;) {
      const reply = await write('BatchWriteItem', { RequestItems: { [table]: requests } }, requests.length);
      const left = Object.values(reply.UnprocessedItems ?? {}).flat();
      progress.done += requests.length - left.length;
      if (left.length === 0) return;
      if (left.length < requests.length) backoff = client.backoff();
      if (!(await backoff.pause()))
        throw new SluiceError(THROTTLED, 'DynamoDB keeps leaving items unprocessed');
      requests = left;
    }
  }

  async function writeAlone(change: ItemChange): Promise<void> {
    if ('input' in change) {
      // Sent again, a guarded change would take its own effect for another writer's.
      await write('UpdateItem', { TableName: table, ...change.input }, 1, {
        once: change.kind === 'guarded',
      }).catch((error: unknown) => {
        if (SluiceError.from(error).code !== SqlState.serializationFailure) throw error;
        throw new SluiceError(
          SqlState.serializationFailure,
          `item ${change.key} has changed since it was read`,
        );
      });
    }
    progress.done++;
  }

  const batched = changes.flatMap((change) => (change.kind === 'batched' ? [change.request] : []));
  await inParallel(
    chunksOf(batched, Math.min(BATCH_SIZE, Math.ceil(limit.unitsPerSecond))),
    writeBatch,
    WIDTH,
  );
  await inParallel(
    changes.filter(({ kind }) => kind !== 'batched'),
    writeAlone,
    WIDTH,
  );
}
