import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import type { Column } from '../../api/column.js';
import type { RowsPart } from '../../api/part.js';
import type { Scan, ScanRequest } from '../../api/table-connector.js';
import { chunksOf, WIDTH } from '../../keyed/shares.js';
import type { DynamodbClient } from '../client/dynamodb-client.js';
import { fits, nameList, READABLE, withPlaceholders, type Expression } from '../client/expression.js';
import { readPages } from '../client/read-pages.js';
import { schemaOf, type TableSchema } from '../client/table-schema.js';
import { bindingsOf, type Binding } from '../values/binding.js';
import { keyText, SNAPSHOT } from '../values/item-key.js';
import { usualSpellings } from '../values/usual-spellings.js';
import { storedType } from '../values/write-attribute.js';
import { filterExpression, testedColumns } from './filter-expression.js';
import { keyConditions } from './key-conditions.js';
import { rowReader, usedBindings } from './row-reader.js';
import { namesSegment, SEGMENT, segmentCount } from './segments.js';

/** One Query, or one segment of a Scan. */
interface Read {
  readonly condition?: Expression;
  readonly input: object;
}

export async function scanTable(
  client: DynamodbClient,
  columns: readonly Column[],
  request: ScanRequest,
): Promise<Scan> {
  const { predicate, top } = request;
  const schema = await schemaOf(client);
  const bindings = bindingsOf(columns, schema);
  const projection = projectionOf(usedBindings(request.columns, bindings), schema);
  const isBySegment = namesSegment(request.columns) && !namesSegment(columns);
  const conditions = isBySegment ? undefined : keyConditions(predicate, schema.keys, bindings);
  const action = conditions ? 'Query' : 'Scan';

  // A Query's filter may not name a key, and a look at other items could cost more than the Query itself.
  const tested = bindings.filter(
    ({ column, key }) => testedColumns(predicate).includes(column.name) && !(conditions && key),
  );
  const spellings = conditions ? [] : await usualSpellings(client, schema, tested);
  const filter = filterExpression(
    predicate,
    tested.map((binding, index) => ({ binding, attribute: spellings[index] ?? binding.attribute })),
  );

  // A part that ran several Queries would not be in order.
  const order =
    conditions && conditions.length <= WIDTH ? sortKeyOrder(request, schema, bindings) : undefined;
  const limit = order ? top?.count : request.limit;
  const segments = segmentCount(client.options, isBySegment ? undefined : schema);
  const shares: Read[][] = conditions
    ? chunksOf(
        conditions.map((condition) => ({ condition, input: { ScanIndexForward: order !== 'descending' } })),
        Math.ceil(conditions.length / WIDTH) || 1,
      )
    : Array.from({ length: segments }, (_, Segment) => [{ input: { Segment, TotalSegments: segments } }]);

  // UPDATE and DELETE must not go by an item that has been replaced.
  const isForChange = request.columns.some(({ name }) => name === SNAPSHOT.name);
  const consistency = isForChange ? { ConsistentRead: true } : {};
  const rowOf = rowReader(request.columns, bindings, schema.keys);
  const partOf = (reads: readonly Read[], index: number): RowsPart => ({
    kind: 'rows',
    name: `${conditions ? 'queries' : 'segment'} ${index + 1} of ${shares.length}`,
    constants: isBySegment ? { [SEGMENT.name]: String(index) } : undefined,
    async *read() {
      let missing = limit ?? Infinity;
      for (const { condition, input } of reads) {
        const expressions = {
          KeyConditionExpression: condition,
          FilterExpression: filter,
          ProjectionExpression: projection,
        };
        const pages = readPages(
          client,
          schema,
          action,
          { ...input, ...consistency, ...withPlaceholders(expressions) },
          missing,
        );
        for await (const { items, bytes } of pages) {
          yield {
            rows: items.map(rowOf),
            bytes,
            origins: items.map((item) => `item ${keyText(item, schema.keys)}`),
          };
          if ((missing -= items.length) <= 0) return;
        }
      }
    },
  });

  const [first] = conditions ?? [];
  const clauses = [
    `${action} ${[schema.name, client.options.index].filter(Boolean).join('/')}`,
    first && `key ${first.text(READABLE)}`,
    conditions && conditions.length > 1 && `and ${conditions.length - 1} more`,
    filter && `filter ${filter.text(READABLE)}`,
    projection && `attributes ${projection.text(READABLE)}`,
    order,
  ];
  return {
    parts: shares.map(partOf),
    remoteQuery: shares.length > 0 ? clauses.filter(Boolean).join('; ') : undefined,
    limited: limit !== undefined,
  };
}

function projectionOf(used: readonly Binding[], { keys, projected }: TableSchema): Expression | undefined {
  const absent = projected && used.find(({ attribute }) => !projected.includes(attribute));
  if (absent)
    throw new SluiceError(SqlState.undefinedColumn, `the index does not hold column "${absent.column.name}"`);
  const names = nameList([...keys.map(({ name }) => name), ...used.map(({ attribute }) => attribute)]);
  return used.every(({ isExact }) => isExact) && fits(names) ? names : undefined;
}

function sortKeyOrder(
  { top }: ScanRequest,
  { keys: [, sortKey] }: TableSchema,
  bindings: readonly Binding[],
): 'ascending' | 'descending' | undefined {
  const [first, second] = top?.order ?? [];
  if (!first || second || !sortKey) return undefined;
  const { name, type } = first.column;
  const isKey = bindings.some(({ column, key }) => column.name === name && key === sortKey);
  const sortsAlike =
    /^(int\d|numeric|text|varchar|date)$/.test(type.kind) && storedType(type) === sortKey.type;
  if (!isKey || !sortsAlike) return undefined;
  return first.descending ? 'descending' : 'ascending';
}
