import { expect, test } from 'vitest';
import type { InsertRequest } from '../../src/connectors/api/table-connector.js';
import { commitRows, type KeyedWriter } from '../../src/connectors/keyed/commit-rows.js';
import type { SaveMode } from '../../src/connectors/api/save-mode.js';
import { SluiceError } from '../../src/errors/sluice-error.js';

/** Inserts into a set of keys. The key `cancel` cancels the statement when its turn comes. */
function insertInto(stored: Set<string>, keys: string[], saveMode: SaveMode, isRepeat = false) {
  const statement = new AbortController();
  const writer = {
    insertionOf: ([key]) => ({ key: key! }),
    createIfMissing: async () => {},
    async *keys() {
      yield [...stored];
    },
    async send(changes, progress) {
      for (const { key } of changes) {
        if (key === 'cancel') statement.abort(new SluiceError('57014', 'cancelled'));
        if (statement.signal.aborted) throw new Error('the socket was closed');
        stored.add(key);
        progress.done++;
      }
    },
  } as KeyedWriter<{ key: string }>;
  const insert = {
    rowCount: keys.length,
    batch: { isRepeat },
    async *rows() {
      yield keys.map((key) => [key]);
    },
  } as unknown as InsertRequest;
  return commitRows(writer, [], { insert }, saveMode, statement.signal);
}

test.each(['error', 'ignore'] as const)(
  "with save_mode %s, a stream's repeat completes its own rows",
  async (mode) => {
    const stored = new Set(['a']);
    await insertInto(stored, ['a', 'b'], mode, true);
    expect([...stored]).toEqual(['a', 'b']);
  },
);

test("a stream's repeat is still refused by rows that are not its own", async () => {
  await expect(insertInto(new Set(['other']), ['a'], 'error', true)).rejects.toMatchObject({ code: '42P07' });
});

test('a cancelled commit gives the reason, and how far it came', async () => {
  await expect(insertInto(new Set(), ['a', 'cancel', 'b'], 'append')).rejects.toMatchObject({
    code: '57014',
    message: 'cancelled; 1 of 3 rows were written',
  });
});
