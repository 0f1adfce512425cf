import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { ServedFolder } from '../../ryft-server/served-folder.js';
import { columnsOf, directTable } from './direct-table.js';
import { faultOn, faultyProxy, type Fault } from './faulty-proxy.js';

const COLUMNS = columnsOf({ id: 'int8', name: 'text' });
const OLD = [['1', 'old']];
const NEW = [
  ['2', 'new'],
  ['3', 'newer'],
];

async function start(options: Record<string, string>, files: Record<string, string> = {}, columns = COLUMNS) {
  const served = await ServedFolder.start(files);
  const tableAt = (url: string, more = {}) => directTable({ url, ...options, ...more }, columns);
  return {
    served,
    table: tableAt(served.server.url),
    faulty: async (faultOf: (request: string) => Fault | undefined, more = {}) =>
      tableAt(await faultyProxy(served.server.url, faultOf), more),
    names: (folder = '') =>
      readdirSync(path.join(served.root, folder))
        .filter((name) => name !== '.ryft-lifetimes')
        .sort(),
    text: (name: string) => readFileSync(path.join(served.root, name), 'utf8'),
  };
}

describe('names', () => {
  it.each([
    [{ files: '*.pcrime' }, '', /^[\da-f]{20}\.pcrime$/],
    [{ files: '*.pcrime', path: 'out.pcrime' }, '', /^out-[\da-f]{20}\.pcrime$/],
    [{ files: 'a/*.xml', path: 'out' }, 'a', /^out-[\da-f]{20}\.xml$/],
    [{ files: 'a/**/*.xml', path: 'a/b/' }, 'a/b', /^[\da-f]{20}\.xml$/],
    [{ files: 'a/', format: 'json' }, 'a', /^[\da-f]{20}\.json$/],
    [{ files: 'a/*.*', format: 'csv' }, 'a', /^[\da-f]{20}\.csv$/],
    [{ files: 'day-??-[b-d]*.json' }, '', /^day-00-b[\da-f]{20}\.json$/],
    [{ path: 'a/out.json' }, 'a', /^out\.json$/],
  ])('of %o are ones that the table reads', async (options, folder, name) => {
    const { table, names } = await start(options);
    await table.insert(NEW);
    expect(names(folder)).toEqual([expect.stringMatching(name)]);
    expect(await table.scan()).toEqual(NEW);
  });

  it.each([
    [{ files: '*.xml', path: 'out.json' }, /"path" would name files that the table does not read/],
    [{ files: '*.xml', path: '.out.xml' }, /"path" would name files/],
    [{ files: 'a.xml', path: 'b.xml' }, /"path" names a file that the table does not read/],
    [{ files: 'a?.xml' }, /needs a "\*"/],
    [{ files: '*.xml', catalog: 'c.json' }, /"catalog" must name one catalog that the table reads/],
    [{ files: 'a.xml', partition_by: 'name' }, /needs "files" to be a glob/],
    [{ files: '*.xml', partition_by: 'nmae' }, /not a column/],
  ])('of %o are refused', async (options, message) => {
    const { table, names } = await start(options);
    await expect(table.insert(NEW)).rejects.toThrow(message);
    expect(names()).toEqual([]);
  });

  it('hold the key, made safe, with partition_by', async () => {
    const { table, names } = await start({ path: 'out.json', partition_by: 'name' });
    const rows = ['north', '../a,b*', null, 'north'].map((name, id) => [String(id), name]);
    await table.insert(rows);
    expect(names().map((name) => name.replace(/-[\da-f]{20}/, ''))).toEqual([
      'out-name=%2E%2E%2Fa%2Cb%2A.json',
      'out-name=NULL.json',
      'out-name=north.json',
    ]);
    expect((await table.scan()).sort()).toEqual(rows);
  });
});

describe('records', () => {
  it.each([
    ['a.xml', '<crime ID="1"><Name>old</Name></crime>', '<crime ID="2"><Name>new</Name></crime>'],
    ['a.json', '{"ID":1,"Name":"old"}', '{"ID":2,"Name":"new"}'],
    ['a.csv', 'Name,extra,ID\nold,x,1', 'new,,2'],
  ])('appended to %s look like those in it', async (name, old, added) => {
    const { table, text } = await start({ files: name }, { [name]: old });
    await table.insert([['2', 'new']]);
    expect(text(name)).toBe(`${old}\n${added}\n`);
  });

  it.each([
    ['a.xml', '<all><rec><id>1</id></rec><rec><id>2</id></rec></all>', /within a root element/],
    ['a.json', '[{"id":1}]', /one JSON array/],
    ['a.csv', 'name\nold\n', /"header" is needed/],
  ])('are not appended to %s, which that would break', async (name, old, message) => {
    const { table, text } = await start({ files: name }, { [name]: old });
    await expect(table.insert(NEW)).rejects.toThrow(message);
    expect(text(name)).toBe(old);
  });

  it.each(['xml', 'json', 'csv'])('in %s keep arrays and JSON', async (format) => {
    const columns = columnsOf({ tags: 'text[]', counts: 'int4[]', doc: 'jsonb' });
    const { table } = await start({ files: '*', format }, {}, columns);
    const rows = [
      ['{" a ",NULL,"",<&>}', '{1}', '{"n":[9007199254740993,1.10]}'],
      ['{}', '{}', '"text"'],
      [null, null, null],
    ];
    await table.insert(rows);
    expect(await table.scan()).toEqual(rows);
  });

  it.each([
    [
      { date_format: 'MM/dd/yyyy' },
      'timestamp',
      '2015-03-15 10:00:00',
      /column "v": .* does not fit the date format/,
    ],
    [{}, 'date', 'infinity', /column "v": "infinity" cannot be stored/],
    [{ format: 'csv' }, 'text', null, /NULL in a table of one column/],
    [{ format: 'json' }, 'json', '{"a":1,"a":2}', /Duplicate key/],
    [{}, 'int4[][]', '{{1}}', /array of arrays/],
  ])('refuse with %o a %s of %s, which would not read back', async (options, type, value, message) => {
    const { table, names } = await start({ files: '*', ...options }, {}, columnsOf({ v: type }));
    await expect(table.insert([[value]])).rejects.toThrow(message);
    expect(names()).toEqual([]);
  });

  it('with a line break deep within a CSV file are found by a filter', async () => {
    const { table } = await start({ files: '*.csv' });
    const rows = Array.from({ length: 9000 }, (_, id) => [
      String(id),
      id === 5000 ? 'a\n7,b\nneedle' : 'hay',
    ]);
    await table.insert(rows);
    const found = await table.scan({ kind: 'like', column: 'name', pattern: '%needle', ignoreCase: false });
    expect(found).toContainEqual(rows[5000]);
    expect(await table.scan()).toEqual(rows);
  });

  it('of a large commit go up in pieces and make one file', async () => {
    const { faulty, names, table } = await start({ files: '*.json' });
    const rows = Array.from({ length: 5000 }, (_, id) => [String(id), 'x'.repeat(2100)]);
    await (await faulty(faultOn(/^POST .*offset=[1-9]/, 'cut-request'))).insert(rows);
    expect(names()).toHaveLength(1);
    expect((await table.scan()).map(([id]) => id)).toEqual(rows.map(([id]) => id));
  });
});

const DESTINATIONS = [{ files: '*.xml' }, { files: 'a.csv' }, { catalog: 'c.json' }];

describe.each(DESTINATIONS)('a commit to %o', (options) => {
  it('adds to what is there, however many run at once', async () => {
    const { table } = await start(options);
    await Promise.all([OLD, NEW, NEW].map(table.insert));
    expect((await table.scan()).sort()).toEqual([...OLD, ...NEW, ...NEW].sort());
  });

  it('leaves a table that can be read when it has no rows', async () => {
    const nested = Object.fromEntries(Object.entries(options).map(([name, value]) => [name, `new/${value}`]));
    const { table } = await start(nested);
    await table.insert([]);
    expect(await table.scan()).toEqual([]);
    await table.insert(NEW);
    expect(await table.scan()).toEqual(NEW);
  });

  it.each(['false', 'true'])(
    'with overwrite %s adds nothing twice when any one reply is lost',
    async (overwrite) => {
      const { table, faulty } = await start({ ...options, overwrite, lifetime: '1h' });
      let expected = OLD;
      await table.insert(OLD);
      for (let step = 0, seen = 1; seen > step; step++) {
        seen = 0;
        const rows = [[String(10 + step), 'new']];
        const lossy = await faulty((request) =>
          !request.startsWith('GET') && seen++ === step ? 'lose-reply' : undefined,
        );
        await lossy.insert(rows);
        expected = overwrite === 'true' ? rows : [...expected, ...rows];
        expect((await table.scan()).sort()).toEqual(expected);
      }
    },
  );

  it('keeps the old rows when any one step of an overwrite fails', async () => {
    const { table, faulty, names } = await start({ ...options, overwrite: 'true', retries: '0' });
    await table.insert(OLD);
    const before = names();
    for (const fault of ['refuse', 'lose-reply'] as const) {
      for (const step of [0, 1, 2]) {
        let seen = 0;
        const failing = await faulty((request) =>
          /^P/.test(request) && seen++ === step ? fault : undefined,
        );
        await expect(failing.insert(NEW)).rejects.toThrow(/disk on fire|cut short/);
        expect(await table.scan()).toEqual(OLD);
        expect(names()).toEqual(before);
      }
    }
    await table.insert([]);
    expect(await table.scan()).toEqual([]);
  });

  it('is tried again as often as the option says', async () => {
    const { table, faulty } = await start(options);
    await (await faulty(faultOn(/^POST/, 'refuse', 3))).insert(OLD);
    await expect((await faulty(faultOn(/^POST/, 'refuse', 2), { retries: '1' })).insert(NEW)).rejects.toThrow(
      'disk on fire',
    );
    expect(await table.scan()).toEqual(OLD);
  });

  it.each(['false', 'true'])('with overwrite %s is gone after its lifetime', async (overwrite) => {
    const { table, names } = await start({ ...options, overwrite, lifetime: '300ms' });
    await table.insert(NEW);
    await expect.poll(names, { timeout: 30_000 }).toEqual([]);
  });
});

describe('a write in place that is cut', () => {
  it('is completed by the retry', async () => {
    const { table, faulty } = await start({ files: 'a.json' });
    await table.insert(OLD);
    await (await faulty(faultOn(/^POST/, 'cut-request'))).insert(NEW);
    expect(await table.scan()).toEqual([...OLD, ...NEW]);
  });

  it('is blanked out if no retry is left', async () => {
    const { table, faulty } = await start({ files: 'a.json', retries: '0' });
    await table.insert(OLD);
    await expect((await faulty(faultOn(/^POST/, 'cut-request'))).insert(NEW)).rejects.toThrow('cut short');
    expect(await table.scan()).toEqual(OLD);
  });

  it('says so where it has left half a part in a catalog', async () => {
    const { faulty } = await start({ catalog: 'c.json' });
    await expect((await faulty(faultOn(/^POST/, 'cut-request'))).insert(NEW)).rejects.toMatchObject({
      message: expect.stringMatching(/of catalog "c.json" was written only in part/),
      details: { detail: expect.stringContaining('Rows may remain') },
    });
  });
});

it('overwrites only the files that are named after the option path', async () => {
  const other = { 'out-2015.xml': '<rec><id>9</id><name>other</name></rec>' };
  const { table } = await start({ files: '*.xml', path: 'out.xml', overwrite: 'true' }, other);
  await table.insert(OLD);
  await table.insert(NEW);
  expect((await table.scan()).sort()).toEqual([...NEW, ['9', 'other']]);
});

it('lets the server pass a write on only when local is false', async () => {
  const { faulty } = await start({ files: '*.xml' });
  for (const local of ['true', 'false']) {
    const requests: string[] = [];
    await (await faulty((request) => void requests.push(request), { local })).insert(NEW);
    const changes = requests.filter((request) => !request.startsWith('GET'));
    expect(changes).toEqual(Array(3).fill(expect.stringContaining(`local=${local}`)));
  }
});
