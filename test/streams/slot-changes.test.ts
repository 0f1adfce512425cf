import { expect, test } from 'vitest';
import { parseOptions } from '../../src/connectors/api/parse-options.js';
import type { Slot } from '../../src/connectors/api/slot-connector.js';
import { slotChanges } from '../../src/connectors/slots/changes/slot-changes.js';
import { slotOptions } from '../../src/connectors/slots/slot-options.js';
import { seededRandom } from '../support/seeded-random.js';

const SEEDS = Array.from({ length: Number(process.env.STREAM_SEEDS ?? 10) }, (_, index) => index + 1);

/** A store and a clock, both made up, and a stream's position in them. */
function watch(raw: Record<string, string> = {}) {
  const options = parseOptions(slotOptions, raw);
  const files = new Map<string, Slot>();
  const stream = {
    files,
    now: 1_000_000,
    position: undefined as string | undefined,
    warnings: [] as string[],
    put: (name: string, time = stream.now, size = 1) =>
      files.set(name, { name, size, modified: new Date(time) }),
    putMany(prefix: string, count: number, time?: number) {
      for (let index = 0; index < count; index++) stream.put(`${prefix}${index}`, time);
    },
    /** Gives the names in the batch. */
    round(pause = 5000) {
      stream.now += pause;
      const request = { position: stream.position, start: { kind: 'beginning' as const } };
      const { position, slots, warning } = slotChanges(
        [...files.values()],
        request,
        options,
        false,
        stream.now,
      );
      stream.position = position;
      if (warning) stream.warnings.push(warning);
      return slots.map(({ name }) => name);
    },
    /** Gives the names in all batches, until nothing moves. */
    drain() {
      const names: string[] = [];
      let before;
      do {
        before = stream.position;
        names.push(...stream.round());
      } while (stream.position !== before);
      return names;
    },
  };
  return stream;
}

test('a file is read once it has stayed the same, in the order of dates and then names', () => {
  const stream = watch({ batch_files: '2' });
  for (const [name, time] of Object.entries({ c: 1, b: 2, a: 2 })) stream.put(name, time);
  stream.put('empty', 1, 0);
  stream.put('upload', 1, 10);
  expect([stream.round(), stream.round(4999)]).toEqual([[], []]);
  stream.put('upload', 1, 20);
  expect([stream.round(1), stream.round(0), stream.round(4999), stream.round(1)]).toEqual([
    ['c', 'a'],
    ['b'],
    [],
    ['upload'],
  ]);
  stream.put('empty');
  expect(stream.drain()).toEqual(['empty']);
});

test.for([
  ['warn', [], 1],
  ['reread', ['a0', 'a29'], 0],
] as const)('on_rewrite = %s holds for old files as for recent ones', ([on_rewrite, again, warnings]) => {
  const stream = watch({ on_rewrite, remember_files: '10' });
  stream.putMany('a', 29);
  stream.put('a29', stream.now + 1);
  expect(stream.drain()).toHaveLength(30);
  stream.put('a0');
  stream.put('a29');
  expect(stream.drain()).toEqual(again);
  expect(stream.warnings).toEqual(
    Array(warnings).fill('changed after being read, and not read again: "a0", "a29"'),
  );
});

test('a file that comes back is new only if it has changed', () => {
  const stream = watch();
  stream.putMany('a', 2, 5);
  stream.drain();
  stream.files.clear();
  stream.drain();
  stream.put('a0', 5);
  stream.put('a1', 6);
  expect([stream.drain(), stream.warnings]).toEqual([['a1'], []]);
});

test('the checkpoint stops growing, and a late file is still found', () => {
  const stream = watch({ remember_files: '100', batch_files: '10000' });
  const sizes = [1000, 12_000].map((count) => {
    stream.putMany(`of-${count}-`, count);
    expect(new Set(stream.drain()).size).toBe(count);
    return Math.round(stream.position!.length / 1000);
  });
  expect(sizes).toEqual([19, 19]);
  stream.putMany('late', 200, 0);
  expect(stream.drain().map((name) => name.slice(0, 4))).toEqual(Array(200).fill('late'));
});

test('changes among old files that are too many to tell apart are never passed over in silence', () => {
  const stream = watch({ remember_files: '10', batch_files: '10000' });
  stream.putMany('a', 1500);
  stream.drain();
  const all = [...stream.files];
  stream.files.clear();
  stream.drain();
  for (const [name, slot] of all) stream.files.set(name, slot);
  expect([stream.drain(), stream.warnings]).toEqual([[], []]);

  stream.putMany('late', 600, 0);
  expect(() => stream.round()).toThrow(/too many files dated up to 1970-01-01T00:16:40/);
  stream.putMany('late', 600);
  expect(stream.drain()).toHaveLength(600);
  for (const [name] of all) stream.files.delete(name);
  expect([stream.drain(), stream.warnings]).toEqual([
    [],
    [expect.stringMatching(/^1500 files .* went at once/)],
  ]);
});

test.for(SEEDS)(
  'files that come with any date, grow and go are each read once, and whole (seed %i)',
  (seed) => {
    const random = seededRandom(seed);
    const stream = watch({ remember_files: '10', batch_files: '7', settle_time: '2s' });
    const [made, read]: string[][] = [[], []];
    let uploads: Slot[] = [];
    for (let step = 0; step < 60; step++) {
      uploads = uploads.filter(() => random.below(3) > 0);
      for (let count = random.below(8); count > 0; count--) {
        const name = `${random.below(1000)}-${made.length}`;
        made.push(name);
        stream.put(name, random.pick([0, stream.now, stream.now - random.below(100_000)]));
        if (random.below(4) === 0) uploads.push(stream.files.get(name)!);
      }
      for (const { name, modified } of uploads) stream.put(name, modified!.getTime(), step + 2);
      if (read.length > 0 && random.below(2) === 0) stream.files.delete(random.pick(read));

      const { position } = stream;
      const batch = stream.round(random.pick([0, 1000, 3000]));
      expect(uploads.filter(({ name }) => batch.includes(name))).toEqual([]);
      // A batch that fails leaves the position as it was.
      if (random.below(5) === 0) stream.position = position;
      else read.push(...batch);
    }
    expect([...read, ...stream.drain()].sort()).toEqual(made.sort());
    expect(stream.warnings).toEqual([]);
  },
);
