import { afterAll, expect, test } from 'vitest';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

test.each([
  ['int2', '1', 'int8', '9007199254740993', 'bigint', ['1', '9007199254740993']],
  ['int8', '9007199254740993', 'numeric(4,2)', '1.25', 'numeric(38,2)', ['9007199254740993.00', '1.25']],
  ['int4', '16777217', 'float4', '0.5', 'double precision', ['16777217.0', '0.5']],
  [
    'date',
    '2024-03-25',
    'timestamp',
    '2024-03-25 10:00:00',
    'timestamp',
    ['2024-03-25 00:00:00', '2024-03-25 10:00:00'],
  ],
  ['bool', 't', 'int4', '7', 'text', ['true', '7']],
])(
  'a column that is %s (%s) in one file and %s (%s) in another holds both',
  async (a, first, b, second, type, values) => {
    const folder = `${a}-${b}`.replace(/\W/g, '');
    await tables.table({ path: `${folder}/1.parquet` }, `v ${a}`).insert([[first]]);
    await tables.table({ path: `${folder}/2.parquet` }, `v ${b}`).insert([[second]]);
    const table = tables.table({ path: folder });
    expect(await table.schema()).toContain(`v ${type}`);
    expect((await table.rows()).flat().sort()).toEqual(values.toSorted());
  },
);
