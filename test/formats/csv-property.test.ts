import { afterAll, expect, test } from 'vitest';
import { seededRandom } from '../support/seeded-random.js';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const PIECES = ['a', 'é', ' ', '"', ',', ';', '\t', '|', '\n', '\r\n', '\r', '1,2', '\\', "'"];

test.each([1, 2])(
  'random files give their rows, however they are delimited, quoted and ended (seed %d)',
  async (seed) => {
    const random = seededRandom(seed);
    const expected: (string | null)[][] = [];
    const files: Record<string, string> = {};
    for (let file = 1000; file < 1200; file++) {
      const delimiter = random.pick([',', ';', '\t', '|']);
      const ends = random.pick([['\n'], ['\r\n'], ['\r'], ['\n', '\r\n', '\n\n']]);
      const cell = (text: string | null) => {
        const needsQuotes = text === '' || /["\r\n]/.test(text ?? '') || text?.includes(delimiter);
        return text !== null && (needsQuotes || random.below(5) === 0)
          ? `"${text.replaceAll('"', '""')}"`
          : (text ?? '');
      };
      const value = () => (random.below(6) === 0 ? null : random.text(PIECES, 4));
      const rows = Array.from({ length: random.below(6) }, (_, row) => [value(), `${file}-${row}`, value()]);
      const lines = [['s', 'id', 't'], ...rows].map(
        (row) => row.map(cell).join(delimiter) + random.pick(ends),
      );
      files[`${file}.csv`] = lines.join('').replace(random.pick([/$/, /[\r\n]+$/]), '');
      expected.push(...rows);
    }
    const rows = await (await tables.over(files, {}, 's text, id text, t text')).rows();
    expect(rows.sort((a, b) => String(a[1]).localeCompare(String(b[1])))).toEqual(expected);
  },
);

test('under any marks, what is written reads back or is refused', async () => {
  const random = seededRandom(1);
  const pieces = [...PIECES, '#', ']', '^', '-', '$', 'NULL'];
  let stored = 0;
  for (let round = 0; round < 40; round++) {
    const choices = {
      delimiter: [',', '\\t', ' ', '||', ']', '^', '-', '§'],
      quote: [undefined, "'", '', '$'],
      escape: [undefined, '\\'],
      comment: [undefined, '#'],
      null_value: [undefined, 'NULL', '\\N'],
      header: ['true', 'false'],
      on_error: ['fail', 'skip'],
    };
    const options = Object.fromEntries(
      Object.entries(choices)
        .map(([name, values]) => [name, random.pick(values)])
        .filter(([, value]) => value !== undefined),
    );
    const value = () => (random.below(6) === 0 ? null : random.text(pieces, 3));
    const rows = Array.from({ length: 3 }, () => [value(), value()]);
    const outcome = await (async () => {
      const table = await tables.over({}, { format: 'csv', ...options }, 's text, t text');
      await table.insert(rows);
      stored++;
      return table.rows();
    })().catch(({ message }) => (message.includes('a value needs quotes') ? rows : message));
    expect(outcome, JSON.stringify([options, rows])).toEqual(rows);
  }
  expect(stored).toBeGreaterThan(15);
});
