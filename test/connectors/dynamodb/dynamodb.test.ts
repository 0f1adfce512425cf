import { json } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import aws4 from 'aws4';
import { afterAll, describe, expect, test } from 'vitest';
import { byUrl, describeConformance, exhaustive, networkOf } from '../../support/conformance.js';
import { startDynalite } from '../../support/dynalite.js';
import { freePort } from '../../support/free-port.js';
import { describeKeyedTables } from '../../support/keyed-tables.js';
import { manualPage } from '../../support/manual.js';
import { serveForTest } from '../../support/relays.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables, withClause, type Options } from '../../support/store-tables.js';
import { dynamodbRelay, refusalOf } from './relay.js';

const dynamodb = await startDynalite();
const sluice = await startSluice({
  env: {
    DYNAMODB_URL: dynamodb.options.endpoint,
    AWS_ACCESS_KEY_ID: 'test-key',
    AWS_SECRET_ACCESS_KEY: 'test-secret',
  },
});
afterAll(() => Promise.all([sluice.stop(), dynamodb.stop()]));

const { query } = sluice;
const { table } = storeTables(sluice, 'dynamodb', dynamodb.options);
const column = async (sql: string) => (await query(sql)).map(([value]) => value);
const S = (text: string) => ({ S: text });
const N = (number: string | number) => ({ N: String(number) });
let places = 0;

/** A new table with `items`, which another application has written. */
async function source(items: object[], keys = 'id bigint') {
  const [partition_key, sort_key] = keys.split(', ').map((key) => key.split(' ')[0].replaceAll('"', ''));
  const options = { table: `source_${++places}`, partition_key, sort_key };
  await query(`CALL sluice.create_source('${await table(options, keys)}')`);
  for (const Item of items) await dynamodb.call('PutItem', { TableName: options.table, Item });
  return { table: options.table };
}

async function itemsOf({ table: TableName }: Options) {
  const { Items } = await dynamodb.call('Scan', { TableName });
  return Items.sort(
    (left: { id: { N: string } }, right: typeof left) => Number(left.id.N) - Number(right.id.N),
  );
}

describeConformance('dynamodb', {
  query,
  network: exhaustive ? networkOf(sluice, 'http', byUrl('endpoint')) : undefined,
  newPlace: (name) => ({
    connector: 'dynamodb',
    options: { ...dynamodb.options, table: name, partition_key: 'id', segments: '1' },
  }),
});

describeKeyedTables(sluice, 'dynamodb', (name, sortKey) => ({
  ...dynamodb.options,
  table: name,
  sort_key: sortKey,
  segments: '2',
}));

test("the manual's examples give the rows that it shows", () =>
  manualPage('connectors/dynamodb.md').expectShownRows(query));

describe('reading', () => {
  test('asks again for a reply that does not match its checksum', async () => {
    const place = await source([{ id: N(41) }]);
    let damages = 1;
    const endpoint = await serveForTest(async (request, response) => {
      const action = String(request.headers['x-amz-target']).split('.')[1];
      const body = JSON.stringify(await dynamodb.call(action, (await json(request)) as object));
      const isDamaged = action === 'Scan' && damages-- > 0;
      response
        .writeHead(200, { 'x-amz-crc32': crc32(body) })
        .end(isDamaged ? body.replace('41', '42') : body);
    });
    expect(await column(`TABLE ${await table({ ...place, endpoint, segments: '1' }, 'id int')}`)).toEqual([
      '41',
    ]);
    expect(damages).toBe(-1);
  });

  test('infers columns from as many items as sample_size says', async () => {
    const place = await source([1, 2, 3].map((id) => ({ id: N(id), [`only_${id}`]: S('x') })));
    const width = async (options = {}) =>
      (await query(`SELECT * FROM ${await table({ ...place, ...options }, '')}`))[0].length;
    expect([await width({ sample_size: '1' }), await width()]).toEqual([2, 4]);
  });

  test('infers columns that keep every digit and every kind of value', async () => {
    const [long, fraction] = [
      '12345678901234567890123456789012345678',
      '0.12345678901234567890123456789012345678',
    ];
    const doc = {
      M: JSON.parse(`{"big_one": {"N": "${long}"}, "list": {"L": [{"NULL": true}, {"SS": ["b", "a"]}]}}`),
    };
    const item = {
      ...{
        id: N(1),
        'Full Name': S('Ann'),
        long: N(long),
        fraction: N(fraction),
        huge: N('1e100'),
        price: N('1.50'),
      },
      ...{
        ok: { BOOL: false },
        raw: { B: 'AP8=' },
        tags: { SS: ['b,', 'a'] },
        sizes: { NS: ['10', '9'] },
        doc,
        mixed: N(1),
      },
    };
    const name = await table(await source([item, { id: N(2), mixed: S('x'), ok: { NULL: true } }]), '');
    expect(
      await query(
        `SELECT full_name, long, fraction, huge, price, ok, raw, tags, sizes, doc, mixed FROM ${name} ORDER BY id`,
      ),
    ).toEqual([
      [
        ...['Ann', long, fraction, `1${'0'.repeat(100)}`, '1.5', 'f', '\\x00ff', '{a,"b,"}', '{9,10}'],
        ...[`{"list": [null, ["a", "b"]], "big_one": ${long}}`, '1'],
      ],
      [...Array(10).fill(null), 'x'],
    ]);
    expect(await column(`SELECT id FROM ${name} WHERE long = ${long} AND long > ${long} - 1`)).toEqual(['1']);

    const copy = { table: 'copied', partition_key: 'id' };
    await query(`CREATE TEMP TABLE copied USING dynamodb ${withClause({ ...dynamodb.options, ...copy })}
      AS SELECT id, long, fraction, raw, sizes, doc FROM ${name} WHERE id = 1`);
    const [written] = await itemsOf(copy);
    expect(written).toMatchObject({
      long: N(long),
      fraction: N(fraction),
      raw: item.raw,
      sizes: { L: [N(9), N(10)] },
    });
    expect(await query('SELECT doc FROM copied')).toEqual(
      await query(`SELECT doc FROM ${name} WHERE id = 1`),
    );
  });

  test('a filter loses no item whose attribute has another type, spelling or precision', async () => {
    const place = await source([
      { id: N(1), Size: N(7), at: S('2024-03-01T23:30:00-05:00'), ratio: N('0.10000000000000000001') },
      { id: N(2), Size: S('007'), at: S('2024-03-03 00:30:00+14') },
      { id: N(3), SIZE: N(7), at: S('2024-03-09') },
      { id: N(4), Size: N(8), ratio: N(1) },
      { id: N(5), Size: S(' ') },
    ]);
    const relay = await dynamodbRelay(dynamodb);
    const loose = await table(
      { ...place, endpoint: relay.endpoint },
      'id int, size int, at timestamptz, ratio float8',
    );
    const ids = (condition: string) => column(`SELECT id FROM ${loose} WHERE ${condition} ORDER BY id`);
    expect(await ids('size = 7')).toEqual(['1', '2', '3']);
    expect(Object.values(relay.inputsOf('Scan').at(-1).ExpressionAttributeNames)).toContainEqual(
      expect.stringMatching(/^S/),
    );
    expect(await ids('size IS NULL')).toEqual(['5']);
    expect(await ids(`at >= '2024-03-02' AND at < '2024-03-02 12:00'`)).toEqual(['1', '2']);
    expect(await ids('ratio = 0.1')).toEqual(['1']);
    expect(await ids(`size IN (${Array.from({ length: 450 }, (_, index) => 8 + 2 * index)})`)).toEqual(['4']);
    expect(
      await ids(
        Array.from({ length: 200 }, (_, index) => `(size = ${index + 8} AND id > ${-index})`).join(' OR '),
      ),
    ).toEqual(['4']);
    expect(
      Math.max(...relay.inputsOf('Scan').map((input) => input.FilterExpression?.length ?? 0)),
    ).toBeLessThanOrEqual(4096);
  });

  test('a value that does not fit its column is an error that names the item', async () => {
    const place = await source([
      { id: N(1), size: N('1.5'), day: S('March 3, 2024'), Tag: S('a'), TAG: S('b') },
    ]);
    const name = await table(place, 'id int, size int, day date, tag text');
    await expect(query(`SELECT size FROM ${name}`)).rejects.toThrow(/item id = 1.*"size"/);
    await expect(query(`SELECT day FROM ${name}`)).rejects.toThrow(
      /item id = 1: column "day": invalid input for type date/,
    );
    await expect(query(`SELECT tag FROM ${name}`)).rejects.toMatchObject({ code: '42702' });
  });

  test('keys become Queries, and anything else a Scan in segments', async () => {
    const place = await source([], 'id bigint, step text');
    const relay = await dynamodbRelay(dynamodb);
    const name = await table(
      { ...place, endpoint: relay.endpoint, consistent_reads: 'true', segments: '3' },
      '',
    );
    await query(`INSERT INTO ${name} SELECT n / 2, 'step ' || n % 2 FROM generate_series(0, 399) n`);
    const ask = async (condition: string) => {
      relay.calls.length = 0;
      const [count] = await column(`SELECT count(*) FROM ${name} WHERE ${condition}`);
      return {
        count: Number(count),
        queries: relay.inputsOf('Query').length,
        scans: relay.inputsOf('Scan').length,
      };
    };
    await query('CREATE TEMP TABLE wanted AS SELECT generate_series(0, 238, 2)::bigint AS id');
    expect(await ask('id IN (SELECT id FROM wanted)')).toEqual({ count: 200, queries: 120, scans: 0 });
    expect(await ask(`id = 3 AND step LIKE 'step 1%'`)).toEqual({ count: 1, queries: 1, scans: 0 });
    expect(relay.inputsOf('Query')).toMatchObject([
      { ConsistentRead: true, KeyConditionExpression: '#0 = :0 AND #1 BETWEEN :1 AND :2' },
    ]);
    expect(await column(`SELECT step, id FROM ${name} WHERE id = 3 ORDER BY step DESC LIMIT 1`)).toEqual([
      'step 1',
    ]);
    expect(relay.inputsOf('Query').at(-1)).toMatchObject({ ScanIndexForward: false, Limit: 1 });
    expect(await ask(`id = 3 AND step = ''`)).toEqual({ count: 0, queries: 0, scans: 0 });
    expect(await ask('id < 3')).toEqual({ count: 6, queries: 0, scans: 3 });
    expect(
      relay
        .inputsOf('Scan')
        .map(({ Segment }) => Segment)
        .sort(),
    ).toEqual([0, 1, 2]);
  });

  test('follows pages that are empty, and waits out throttling', async () => {
    const place = await source(Array.from({ length: 20 }, (_, id) => ({ id: N(id), n: N(id % 9) })));
    let [scans, emptyPages] = [0, 0];
    const { endpoint } = await dynamodbRelay(dynamodb, ({ action, input }, pass) => {
      if (action !== 'Scan') return undefined;
      if (++scans % 4 === 0) return refusalOf('ProvisionedThroughputExceededException');
      return pass({ ...input, Limit: 2 }).then(
        (page) => ((emptyPages += Number('Count' in page && page.Count === 0)), page),
      );
    });
    const name = await table({ ...place, endpoint, segments: '1' }, '');
    expect(await column(`SELECT id FROM ${name} WHERE n = 0 ORDER BY id`)).toEqual(['0', '9', '18']);
    expect(emptyPages).toBeGreaterThan(5);
  });

  test('a page that never comes fails the statement', async () => {
    const place = await source([{ id: N(1) }, { id: N(2) }]);
    const { endpoint } = await dynamodbRelay(dynamodb, ({ action, input }, pass) => {
      if (input.ExclusiveStartKey) return refusalOf('ThrottlingException');
      return action === 'Scan' ? pass({ ...input, Limit: 1 }) : undefined;
    });
    const name = await table({ ...place, endpoint, timeout: '300ms' }, 'id int');
    await expect(query(`SELECT * FROM ${name}`)).rejects.toMatchObject({ code: '53000' });
  });

  test('an index is read by its own key, and only for what it holds', async () => {
    const key = (AttributeName: string) => ({
      KeySchema: [{ AttributeName, KeyType: 'HASH' }],
      ProvisionedThroughput: { ReadCapacityUnits: 1000, WriteCapacityUnits: 1000 },
    });
    await dynamodb.call('CreateTable', {
      ...{ TableName: 'indexed', ...key('id') },
      AttributeDefinitions: [
        { AttributeName: 'id', AttributeType: 'N' },
        { AttributeName: 'Town', AttributeType: 'S' },
      ],
      GlobalSecondaryIndexes: [
        { IndexName: 'by_town', ...key('Town'), Projection: { ProjectionType: 'KEYS_ONLY' } },
      ],
    });
    const columns = 'id int, town text, note text';
    const whole = await table({ table: 'indexed', write_capacity: '50%' }, columns);
    await query(`INSERT INTO ${whole} VALUES (1, 'Oslo', 'a'), (2, 'Bern', 'b')`);
    const name = await table({ table: 'indexed', index: 'by_town' }, columns);
    expect(await column(`SELECT id FROM ${name} WHERE town = 'Bern'`)).toEqual(['2']);
    expect((await column(`EXPLAIN SELECT id FROM ${name} WHERE town = 'Bern'`)).join()).toContain(
      'Query indexed/by_town',
    );
    await expect(query(`SELECT note FROM ${name}`)).rejects.toThrow('the index does not hold column "note"');
    await expect(query(`DELETE FROM ${name}`)).rejects.toMatchObject({ code: '0A000' });
    await expect(query(`CALL sluice.drop_source('${name}')`)).rejects.toMatchObject({ code: '0A000' });
  });
});

describe('writing', () => {
  const series = (name: string, last: number) =>
    query(`INSERT INTO ${name} SELECT generate_series(1, ${last})`);

  test('sends unprocessed items again, and a batch whose reply is lost', async () => {
    const place = await source([]);
    let batches = 0;
    const { endpoint } = await dynamodbRelay(dynamodb, ({ action, input }, pass) => {
      if (action !== 'BatchWriteItem') return undefined;
      if (++batches === 1) return pass().then(() => 'lose');
      if (batches === 2) return refusalOf('ThrottlingException');
      const requests = input.RequestItems[place.table];
      const UnprocessedItems = requests.length > 7 ? { [place.table]: requests.slice(7) } : {};
      return pass({ RequestItems: { [place.table]: requests.slice(0, 7) } }).then(() => ({
        UnprocessedItems,
      }));
    });
    await series(await table({ ...place, endpoint }, 'id int'), 60);
    expect(await itemsOf(place)).toHaveLength(60);
  });

  test.each(['TransactionConflictException', 'ReplicatedWriteConflictException'])(
    '%s is waited out',
    async (type) => {
      const place = await source([{ id: N(1), n: N(1) }]);
      let refusals = 2;
      const { endpoint } = await dynamodbRelay(dynamodb, ({ action }) =>
        action === 'UpdateItem' && refusals-- > 0 ? refusalOf(type) : undefined,
      );
      await query(`UPDATE ${await table({ ...place, endpoint }, 'id int, n int')} SET n = n + 1`);
      expect([refusals, await itemsOf(place)]).toEqual([-1, [{ id: N(1), n: N(2) }]]);
    },
  );

  test('a failure tells how much was written, and keeps the old rows of an overwrite', async () => {
    const place = await source([{ id: N(1000) }]);
    const hasId = (input: object, id: number) => JSON.stringify(input).includes(`"N":"${id}"`);
    const { endpoint } = await dynamodbRelay(dynamodb, ({ input }, pass) => {
      if (hasId(input, 30)) return { UnprocessedItems: input.RequestItems };
      return hasId(input, 55) ? pass().then(() => 'lose') : undefined;
    });
    const name = await table({ ...place, endpoint, timeout: '300ms', save_mode: 'overwrite' }, 'id int');
    await expect(series(name, 60)).rejects.toThrow(
      'unprocessed; 25 of 60 rows were written, and 10 more may have been',
    );
    expect(await itemsOf(place)).toHaveLength(36);
  });

  test.each([
    ["'', '{}', NULL", '23514'],
    ["repeat('k', 2049), '{}', NULL", '23514'],
    ["'k', '[1e126]', NULL", '22003'],
    ["'k', to_json(repeat('x', 410000)), NULL", '54000'],
    ["'k', '{}', 'infinity'", '22008'],
  ])('the row (%s) is refused before any is sent', async (row, code) => {
    const place = { table: 'never_made', partition_key: 'id' };
    const name = await table(place, 'id text, doc json, day date');
    await expect(query(`INSERT INTO ${name} VALUES ('fine', '{}', NULL), (${row})`)).rejects.toMatchObject({
      code,
    });
    await expect(itemsOf(place)).rejects.toThrow('ResourceNotFound');
  });

  test('INSERT replaces an item, or with update_in_place keeps its other attributes', async () => {
    const place = await source(
      [1, 2].map((id) => ({ id: N(id), Town: S('Oslo'), note: S('old'), other: N(5) })),
    );
    const columns = 'id int, town text, note text';
    await query(`INSERT INTO ${await table(place, columns)} VALUES (1, 'Bern', NULL)`);
    await query(
      `INSERT INTO ${await table({ ...place, update_in_place: 'true' }, columns)} VALUES (2, 'Bern', NULL), (3, NULL, NULL)`,
    );
    expect(await itemsOf(place)).toEqual([
      { id: N(1), Town: S('Bern') },
      { id: N(2), Town: S('Bern'), other: N(5) },
      { id: N(3) },
    ]);
  });

  test('UPDATE touches only the values that it changes', async () => {
    const item = { Tags: { SS: ['a'] }, doc: { M: { raw: { B: 'AA==' } } }, Note: S('x'), other: N(5) };
    const place = await source([1, 2].map((id) => ({ id: N(id), ...item })));
    const name = await table(place, 'id int, tags text[], doc jsonb, note text');
    await query(
      `UPDATE ${name} SET tags = tags || 'b'::text, note = NULL WHERE id = 1; UPDATE ${name} SET doc = '{"n": 1}' WHERE id = 2`,
    );
    expect(await itemsOf(place)).toEqual([
      { id: N(1), Tags: { SS: ['a', 'b'] }, doc: item.doc, other: N(5) },
      { id: N(2), ...item, doc: { M: { n: N(1) } } },
    ]);
  });

  test("UPDATE neither loses another writer's change nor revives a deleted item", async () => {
    const place = await source([1, 2].map((id) => ({ id: N(id), n: N(0) })));
    const name = await table(place, 'id int, n int');
    const racing = async (ids: string, action: string, input: object) => {
      await query(`BEGIN; UPDATE ${name} SET n = n + 1 WHERE id IN (${ids})`);
      await dynamodb.call(action, { TableName: place.table, ...input });
      return query('COMMIT');
    };
    await expect(racing('1', 'PutItem', { Item: { id: N(1), n: N(10) } })).rejects.toMatchObject({
      code: '40001',
    });
    await expect(racing('1, 2', 'DeleteItem', { Key: { id: N(2) } })).rejects.toMatchObject({
      code: 'HV000',
      message: expect.stringContaining('item id = 2 has changed since it was read; 1 of 2 rows were changed'),
    });
    expect(await itemsOf(place)).toEqual([{ id: N(1), n: N(11) }]);
  });

  test('an UPDATE whose reply is lost is not reported as a conflict', async () => {
    const place = await source([{ id: N(1), n: N(0) }]);
    const { endpoint, inputsOf } = await dynamodbRelay(dynamodb, ({ action }, pass) =>
      action === 'UpdateItem' ? pass().then(() => 'lose') : undefined,
    );
    await expect(
      query(`UPDATE ${await table({ ...place, endpoint }, 'id int, n int')} SET n = n + 1`),
    ).rejects.toMatchObject({
      code: '08007',
      message: expect.stringContaining('0 of 1 rows were changed, and 1 more may have been'),
    });
    expect(inputsOf('Scan')[0].ConsistentRead).toBe(true);
  });
});

test('a capacity limit holds across statements, by the units that DynamoDB reports', async () => {
  const place = await source([]);
  const arrivals: number[] = [];
  const relay = await dynamodbRelay(dynamodb, ({ action }, pass) => {
    if (action === 'DescribeTable') return undefined;
    arrivals.push(performance.now());
    return pass().then((reply) => ({ ...reply, ConsumedCapacity: { CapacityUnits: 4 } }));
  });
  const name = await table(
    { ...place, endpoint: relay.endpoint, read_capacity: '20', write_capacity: '20' },
    'id int',
  );
  // A busy machine can only lengthen a pause.
  const pauseBetween = async (sql: string) => (
    await query(sql),
    await query(sql),
    arrivals.at(-1)! - arrivals.at(-2)!
  );
  expect(await pauseBetween(`INSERT INTO ${name} VALUES (1)`)).toBeGreaterThan(190);
  expect(await pauseBetween(`SELECT * FROM ${name} WHERE id = 1`)).toBeGreaterThan(190);
  expect(relay.inputsOf('Query')).toMatchObject([{ Limit: 20 }, { Limit: 20 }]);
  await expect(
    query(`SELECT * FROM ${await table({ ...place, read_capacity: '50%' }, 'id int')}`),
  ).rejects.toThrow('no provisioned capacity');
});

describe('connecting', () => {
  test('signs the whole request, and shows no secret when it is refused', async () => {
    const relay = await dynamodbRelay(dynamodb, () =>
      refusalOf('InvalidSignatureException', 'x-amz-security-token:my-token'),
    );
    const options = {
      table: 'any',
      endpoint: relay.endpoint,
      region: 'eu-west-1',
      session_token: 'my-token',
    };
    const error = await table(options, '').catch((thrown) => thrown);
    expect(error.code).toBe('28P01');
    expect(error.message).not.toContain('my-token');

    const [{ headers, body }] = relay.calls;
    const { authorization, ...sent } = headers;
    const keys = { accessKeyId: 'test-key', secretAccessKey: 'test-secret', sessionToken: 'my-token' };
    const expected = aws4.sign({ service: 'dynamodb', region: 'eu-west-1', body, headers: sent }, keys);
    expect(authorization).toBe(expected.headers!.Authorization);
  });

  test('no key, a closed port and another kind of server are errors', async () => {
    const failure = (options: Options) => expect(table({ table: 'any', ...options }, '')).rejects;
    await failure({ access_key_id: undefined, secret_access_key: undefined }).toThrow('only signed requests');
    await failure({ table: undefined }).toThrow('option "table" is required');
    await failure({ endpoint: await serveForTest((_, response) => response.end('{}')) }).toMatchObject({
      code: '08P01',
    });
    await failure({ endpoint: `http://127.0.0.1:${await freePort()}` }).toMatchObject({ code: '08001' });
  });

  test('IMPORT FOREIGN SCHEMA follows the list of tables to its end', async () => {
    const places = [await source([{ id: N(1) }]), await source([{ id: N(2) }])];
    const { endpoint } = await dynamodbRelay(dynamodb, ({ action, input }, pass) =>
      action === 'ListTables' ? pass({ ...input, Limit: 3 }) : undefined,
    );
    const names = places.map((place) => place.table);
    await query(`CREATE SERVER paged FOREIGN DATA WRAPPER dynamodb OPTIONS (endpoint '${endpoint}', access_key_id 'a', secret_access_key 'b');
      IMPORT FOREIGN SCHEMA tables LIMIT TO (${names}) FROM SERVER paged INTO public`);
    expect(await query(`SELECT * FROM ${names}`)).toEqual([['1', '2']]);
  });
});
