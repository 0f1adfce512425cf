import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromArrays, tableFromIPC, tableToIPC } from 'apache-arrow';
import { afterAll, describe, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const batch = tableFromArrays({ ID: BigInt64Array.of(1n, 2n ** 63n - 1n), Name: ['a', null] });

describe.each(['file', 'stream'] as const)('an Arrow %s', (kind) => {
  const bytes = tableToIPC(batch.concat(batch.slice(0, 1)), kind);

  test('gives its types and the rows of all batches', async () => {
    const table = await tables.over({ 'a.arrow': bytes, 'empty.arrow': '' });
    expect(await table.schema()).toBe('id bigint, name text');
    expect((await table.rows()).join('|')).toBe('1,a|9223372036854775807,|1,a');
  });

  test('names the row of a value that does not fit', async () => {
    const table = await tables.over({ 'a.arrow': bytes }, {}, 'id int4');
    await expect(table.rows()).rejects.toThrow('a.arrow", row 2, column "id"');
  });

  test('fails if it is cut short', async () => {
    await expect((await tables.over({ 'a.arrow': bytes.subarray(0, -8) })).rows()).rejects.toThrow(
      'cut short',
    );
  });

  test('is written as its name asks, and appended to', async () => {
    const path = kind === 'file' ? 'a.arrow' : 'a.arrows';
    const table = await tables.over({}, { path }, 'n int4, t text');
    for (const rows of [[], [['1', 'a']], [[null, 'b']]]) await table.insert(rows);
    const written = readFileSync(join(table.folder, path));
    expect(written.toString('latin1', 0, 6) === 'ARROW1').toBe(kind === 'file');
    expect(JSON.stringify(tableFromIPC(written).toArray())).toBe('[{"n":1,"t":"a"},{"n":null,"t":"b"}]');
  });
});

test('ipc_format counts for more than the name', async () => {
  const table = await tables.over({}, { path: 'a.arrow', ipc_format: 'stream' }, 'n int4');
  await table.insert([['1']]);
  expect(readFileSync(join(table.folder, 'a.arrow')).toString('hex', 0, 4)).toBe('ffffffff');
  expect(await table.rows()).toEqual([['1']]);
});

test('Arrow is not appended to in another type', async () => {
  const table = await tables.over({ 'a.arrow': tableToIPC(batch) }, { path: 'a.arrow' }, 'id int4');
  await expect(table.insert([['1']])).rejects.toThrow('stores column "ID" as Int64');
});

test('a real whose shortest text rounds twice keeps its value', async () => {
  const reals = Float32Array.of(7.038531e-26, 0.1, 1e-45);
  const table = await tables.over({ 'a.arrow': tableToIPC(tableFromArrays({ reals })) });
  expect(await table.rows()).toEqual([['7.0385313e-26'], ['0.1'], ['1e-45']]);
});

test('a second Arrow stream in a file is refused, and not left unread', async () => {
  const [first, second] = [batch, tableFromArrays({ ID: ['x'] })].map((each) => tableToIPC(each, 'stream'));
  for (const start of [first, first.subarray(0, -8)]) {
    const table = await tables.over({ 'a.arrows': Buffer.concat([start, second]) }, {}, 'id text');
    await expect(table.rows()).rejects.toThrow('several Arrow streams');
  }
});
