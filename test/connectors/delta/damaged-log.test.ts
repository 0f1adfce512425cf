import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseActions } from '../../../src/connectors/delta/log/actions.js';
import { Snapshot } from '../../../src/connectors/delta/log/snapshot.js';
import { DeletionVectors } from '../../../src/connectors/delta/read/deletion-vector.js';
import type { TableFolder } from '../../../src/connectors/delta/table-folder.js';
import { SluiceError } from '../../../src/errors/sluice-error.js';
import { seededRandom } from '../../support/seeded-random.js';
import { damage } from '../../wire/fixtures.js';
import { actionsOf, spoiled } from './spoiled-actions.js';

const ACTIONS = actionsOf(100);

const verdictOf = (error: unknown) => `${SluiceError.from(error).code} ${String(error)}`;

test('a damaged commit is replayed, or refused as damaged or unsupported', () => {
  const random = seededRandom(1);
  let refusals = 0;
  for (let round = 0; round < 3000; round++) {
    const actions = round % 4 === 0 ? ACTIONS : spoiled(ACTIONS, random);
    const bytes = Buffer.from(actions.map((action) => JSON.stringify(action)).join('\n'));
    try {
      const { schema } = new Snapshot(0, parseActions(round % 4 === 0 ? damage(bytes, random) : bytes, 'a'));
      expect(schema.fields.filter(({ name }) => typeof name !== 'string')).toEqual([]);
    } catch (error) {
      expect(verdictOf(error), String(bytes)).toMatch(/^(XX001|0A000) /);
      refusals++;
    }
  }
  expect(Math.min(refusals, 3000 - refusals)).toBeGreaterThan(300);
});

/** Reads the data from a file with a right checksum, so that damage reaches the bitmap. */
function deletedRows(data: Buffer, cardinality: number) {
  const stored = Buffer.concat([Buffer.alloc(4), data, Buffer.alloc(4)]);
  stored.writeUInt32BE(data.length);
  stored.writeUInt32BE(crc32(data), 4 + data.length);
  const folder = { nameOf: String, read: async () => stored } as unknown as TableFolder;
  const vector = { storageType: 'p', pathOrInlineDv: 'a', sizeInBytes: data.length, cardinality };
  return new DeletionVectors(folder).deletedRows(vector);
}

test('a damaged deletion vector is refused, or has as many rows as the log says', async () => {
  const random = seededRandom(4);
  const head = Buffer.from('d1d33964010000000000000000000000', 'hex');
  // One run of 100 rows from row 3, and an array of two rows in the next container.
  const words = Buffer.from(Uint16Array.of(0, 99, 1, 1, 1, 3, 99, 5, 9).buffer);
  const sound = Buffer.concat([head, Buffer.from('3b30010001', 'hex'), words]);
  expect((await deletedRows(sound, 102)).subarray(0, 14)).toEqual(
    Uint8Array.of(0x1f, ...Array(11).fill(0xff), 0xfe, 0),
  );
  let refusals = 0;
  for (let round = 0; round < 1000; round++) {
    const outcome = await deletedRows(damage(sound, random), 102).catch(verdictOf);
    if (typeof outcome === 'string') {
      expect(outcome).toMatch(/^XX001 /);
      refusals++;
    } else if (outcome.length < 10_000) {
      expect(
        outcome.reduce((sum, byte) => sum + (byte && byte.toString(2).replaceAll('0', '').length), 0),
      ).toBe(102);
    }
  }
  expect(Math.min(refusals, 1000 - refusals)).toBeGreaterThan(10);
});
