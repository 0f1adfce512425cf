import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { SlotConnector, SlotStore } from '../../src/connectors/api/slot-connector.js';
import { fileConnector } from '../../src/connectors/file/file-connector.js';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { columnsOf, directTable } from '../connectors/ryft/direct-table.js';
import { faultOn, faultyProxy, type Fault } from '../connectors/ryft/faulty-proxy.js';
import { ServedFolder } from '../ryft-server/served-folder.js';
import { openSlotTables, type SlotTables } from '../support/slot-tables.js';
import { attemptsAtBatch } from '../support/streams.js';

const OLD = [['1', 'old']];
const BATCH = [
  ['2', 'a'],
  ['3', 'b'],
  ['4', 'c'],
];
const OTHER = [['5', 'other']];

const sorted = (rows: readonly unknown[]) => rows.map(String).sort();
const leftoversIn = (folder: string) =>
  (readdirSync(folder, { recursive: true }) as string[]).filter((name) =>
    /^\.(?!ryft-)/.test(basename(name)),
  );

describe('a batch that dies after any of its changes to a store, and is repeated, is there once', () => {
  let tables: SlotTables;
  let folders = 0;
  beforeAll(async () => void (tables = await openSlotTables()));
  afterAll(() => tables.close());

  /** The disk, until `changes` have been made. The last is never answered, and nothing can be tidied up after it. */
  function mortalStore(canRename: boolean, changes = Infinity): SlotConnector {
    const mortal = async (change: () => Promise<void>) => {
      if (changes-- > 0) await change();
      if (changes <= 0) throw new Error('killed');
    };
    return {
      ...fileConnector,
      open(options, context) {
        const disk = fileConnector.open(options as never, context) as Required<SlotStore>;
        return {
          list: (request) => disk.list(request),
          fetch: (slot) => disk.fetch(slot),
          remove: (name) => mortal(() => disk.remove(name)),
          rename: canRename ? (from, to) => mortal(() => disk.rename(from, to)) : undefined,
          put: (name, content, replaces) =>
            mortal(async () => {
              const isInWay = !canRename && !replaces && existsSync(join(tables.root, name));
              if (isInWay) throw new SluiceError('40001', 'the name is taken');
              await disk.put(name, content);
            }),
        };
      },
    };
  }

  const CASES = [
    [{ path: '', format: 'parquet' }, OLD, []],
    [{ path: '', format: 'json', partition_by: 'name', date_in_name: 'yyyyMMddHHmmss' }, OLD, OTHER],
    [{ path: '', format: 'csv', partition_by: 'name', save_mode: 'overwrite' }, OLD, []],
    [{ path: 'one.csv' }, OLD, OTHER],
    [{ path: 'one.csv' }, [], OTHER],
    [{ path: 'one.parquet' }, OLD, []],
    [{ path: 'one.json.gz' }, OLD, []],
  ] as [Record<string, string>, string[][], string[][]][];

  test.for([true, false].flatMap((canRename) => CASES.map((each) => [canRename, ...each] as const)))(
    'with rename: %s, %j, after %j, around %j',
    async ([canRename, options, old, other]) => {
      for (let changes = 0, hasDied = true; hasDied; changes++) {
        const folder = `sink${++folders}`;
        const at = (store: SlotConnector) =>
          tables.table({ ...options, path: `${folder}/${options.path}` }, 'id int4, name text', store);
        const table = at(mortalStore(canRename));
        if (old.length > 0) await table.insert(old);
        const attempt = attemptsAtBatch();
        hasDied = await at(mortalStore(canRename, changes))
          .insert(BATCH, attempt())
          .then(
            () => false,
            (error) => (expect(error.message).toContain('killed'), true),
          );
        if (other.length > 0) await table.insert(other);
        await table.insert(BATCH, attempt());
        const kept = options.save_mode ? [] : [...old, ...other];
        expect(sorted(await table.rows()), `after ${changes} changes`).toEqual(sorted([...kept, ...BATCH]));
        expect(leftoversIn(join(tables.root, folder))).toEqual([]);
      }
    },
  );

  test('and a further batch of the same rows is no repeat', async () => {
    const table = tables.table({ path: 'twice.csv' }, 'id int4, name text');
    for (const number of [1, 2]) await table.insert(BATCH, attemptsAtBatch(number)());
    expect(await table.rows()).toEqual([...BATCH, ...BATCH]);
  });

  test('and a save_mode that would drop batches is refused', async () => {
    const table = tables.table({ path: 'ignored/', save_mode: 'ignore' }, 'id int4, name text');
    await expect(table.insert(BATCH, attemptsAtBatch()())).rejects.toThrow(/"save_mode" must be append or/);
  });
});

describe('a batch that dies at any of its changes to Ryft, and is repeated, is there once', () => {
  const COLUMNS = columnsOf({ id: 'int8', name: 'text' });
  const WHOLE: Fault[] = ['refuse', 'lose-reply'];
  const CASES = [
    [{ files: '*.xml', partition_by: 'name', lifetime: '1h' }, OLD, OTHER, 1, [...WHOLE, 'cut-request']],
    [{ files: '*.json', overwrite: 'true' }, OLD, [], 1, WHOLE],
    [{ files: '*.json', partitioner: 'round_robin' }, [], [], 2, WHOLE],
    [{ files: 'one.json' }, OLD, [], 1, ['cut-request']],
    [{ files: 'one.xml' }, OLD, OTHER, 1, WHOLE],
    [{ files: 'one.csv' }, [], OTHER, 1, WHOLE],
    [{ files: 'one.csv', overwrite: 'true' }, OLD, [], 1, WHOLE],
    [{ files: 'all.json', catalog: 'all.json', partition_by: 'name' }, OLD, OTHER, 1, WHOLE],
    [{ files: 'all.json', catalog: 'all.json', overwrite: 'true' }, OLD, [], 1, WHOLE],
  ] as [Record<string, string>, string[][], string[][], number, Fault[]][];

  test.for(CASES)('%j, after %j, around %j', async ([options, old, other, shards, faults]) => {
    const nodes = await Promise.all(Array.from({ length: shards }, () => ServedFolder.start({})));
    let fate: (request: string) => Fault | undefined = () => undefined;
    const urls = await Promise.all(
      nodes.map(({ server }) => faultyProxy(server.url, (request) => fate(request))),
    );
    for (const [index, fault] of faults.entries()) {
      for (let fatal = 1, changes = Infinity; changes >= fatal - 1; fatal++) {
        const folder = `f${index}-${fatal}`;
        const paths = {
          files: `${folder}/${options.files}`,
          ...(options.catalog && { catalog: `${folder}/${options.catalog}` }),
        };
        const table = directTable({ ...options, ...paths, url: urls.join(';'), retries: '0' }, COLUMNS);
        if (old.length > 0) await table.insert(old);
        const attempt = attemptsAtBatch();
        changes = 0;
        // Nothing follows the fatal change, not even its undoing.
        fate = (request) =>
          changes >= fatal ? 'refuse' : !request.startsWith('GET') && ++changes === fatal ? fault : undefined;
        await table.insert(BATCH, attempt()).catch(() => undefined);
        fate = () => undefined;
        if (other.length > 0) await table.insert(other);
        await table.insert(BATCH, attempt());
        const kept = options.overwrite ? [] : [...old, ...other];
        expect(sorted(await table.scan()), `${fault} at change ${fatal}`).toEqual(
          sorted([...kept, ...BATCH]),
        );
        expect(nodes.flatMap(({ root }) => leftoversIn(root))).toEqual([]);
      }
    }
  });

  test("unless a catalog's part is torn, which is then named at each attempt", async () => {
    const { server } = await ServedFolder.start({});
    const url = await faultyProxy(server.url, faultOn(/^POST/, 'cut-request'));
    const table = directTable({ url, files: 'all.json', catalog: 'all.json', retries: '0' }, COLUMNS);
    const attempt = attemptsAtBatch();
    await expect(table.insert(BATCH, attempt())).rejects.toThrow();
    await expect(table.insert(BATCH, attempt())).rejects.toThrow(
      /part "part-\w+.json" .* was written only in part/,
    );
  });
});
