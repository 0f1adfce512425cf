import type { Column } from '../../api/column.js';
import { commitRows, type Commit, type KeyedWriter } from '../../keyed/commit-rows.js';
import { Progress } from '../../keyed/progress.js';
import { CapacityLimit } from '../client/capacity-limit.js';
import type { DynamodbClient } from '../client/dynamodb-client.js';
import { nameList, withPlaceholders } from '../client/expression.js';
import type { Item } from '../client/protocol.js';
import { readPages, type ItemPage } from '../client/read-pages.js';
import { bindingsOf } from '../values/binding.js';
import { keyText } from '../values/item-key.js';
import { usualSpellings } from '../values/usual-spellings.js';
import { ItemChanges, type ItemChange } from './item-changes.js';
import { awaitCreation, beginCreating, PLANNED, targetSchema } from './manage-tables.js';
import { sendChanges } from './send-changes.js';

export async function writeItems(
  client: DynamodbClient,
  columns: readonly Column[],
  commit: Commit,
): Promise<void> {
  const { save_mode, update_in_place } = client.options;
  const { signal } = client.context;
  const schema = await targetSchema(client, columns);
  const limit = new CapacityLimit('write', client, schema);
  const isReady = schema.status !== PLANNED && schema.status !== 'CREATING';
  const bindings = bindingsOf(columns, schema);
  const changes = new ItemChanges(
    schema.keys,
    bindings,
    isReady ? await usualSpellings(client, schema, bindings) : [],
  );
  const overwrites = save_mode === 'overwrite';
  const inserted = new Set<string>();

  function keyPages(firstPageSize?: number): AsyncIterable<ItemPage> {
    const ProjectionExpression = nameList(schema.keys.map(({ name }) => name));
    return readPages(
      client,
      schema,
      'Scan',
      { ConsistentRead: true, ...withPlaceholders({ ProjectionExpression }) },
      firstPageSize,
    );
  }

  const writer: KeyedWriter<ItemChange> = {
    removalOf: (snapshot) => changes.removal(JSON.parse(snapshot) as Item),
    updateOf: (snapshot, row, assigned) => changes.update(JSON.parse(snapshot) as Item, row, assigned),
    insertionOf(row) {
      const change = changes.insertion(row, update_in_place && !overwrites);
      if (overwrites) inserted.add(change.key);
      return change;
    },
    async createIfMissing() {
      if (schema.status === PLANNED) await beginCreating(client, schema);
      if (!isReady) await awaitCreation(client);
    },
    async *keys() {
      for await (const { items } of keyPages(1)) yield items.map((item) => keyText(item, schema.keys));
    },
    send: (some, progress) => sendChanges(client, schema.name, limit, some, progress),
    async removeOlder() {
      for await (const { items } of keyPages()) {
        const removals = items.map((item) => changes.removal(item)).filter(({ key }) => !inserted.has(key));
        await writer.send(removals, new Progress(removals.length, 'changed', signal));
      }
    },
  };
  await commitRows(writer, columns, commit, save_mode, signal);
}
