import { afterAll, expect, test } from 'vitest';
import { parseDatePattern } from '../../src/formats/date-pattern.js';
import { formatDate } from '../../src/formats/format-date.js';
import { dateFinder, dateParser } from '../../src/formats/parse-date.js';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { seededRandom, type Random } from '../support/seeded-random.js';
import { openSlotTables } from '../support/slot-tables.js';

const tables = await openSlotTables();
afterAll(() => tables.close());

const SOUND = ['yyyy-MM-dd', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", 'EEE, d MMMM yy hh:mm a Z', 'yyyy/DDD HH'];
const DEBRIS = [..."'yMdHSaQ%\\[]()*+?{}|$^/ é😀\n", "''", "'at'", '', '', ''];
const INSTANT = BigInt(Date.UTC(2024, 10, 23, 14, 35, 46)) * 1000n;

function damaged(text: string, random: Random) {
  const letters = [...text];
  for (let cuts = 1 + random.below(2); cuts > 0; cuts--)
    letters.splice(random.below(letters.length + 1), random.below(3), random.pick(DEBRIS));
  return letters.join('');
}

function tokensOf(pattern: string) {
  try {
    return parseDatePattern(pattern);
  } catch (error) {
    // Any other class would be a fault of the parser and not of the pattern.
    expect((error as Error).constructor, pattern).toBe(Error);
    return undefined;
  }
}

test('a damaged pattern is refused, or reads what it writes and survives any text', () => {
  const random = seededRandom(1);
  let accepted = 0;
  for (let round = 0; round < 1500; round++) {
    const pattern = damaged(random.pick(SOUND), random);
    const tokens = tokensOf(pattern);
    if (!tokens) continue;
    const text = formatDate(tokens, INSTANT);
    expect(dateParser(tokens)(text), pattern).toBeTypeOf('bigint');
    expect(typeof dateFinder(tokens)(damaged(text, random))).toMatch(/bigint|undefined/);
    accepted++;
  }
  expect(Math.min(accepted, 1500 - accepted)).toBeGreaterThan(200);
});

test('the engine reads a date by any pattern that is accepted, or calls it bad input', async () => {
  const random = seededRandom(2);
  let read = 0;
  for (let round = 0; round < 60; round++) {
    const pattern = damaged(random.pick(SOUND), random);
    const tokens = tokensOf(pattern);
    if (!tokens) continue;
    const files = { 'a.json': JSON.stringify({ at: formatDate(tokens, INSTANT) }) };
    const table = await tables.over(files, { date_format: pattern }, 'at timestamp');
    const outcome = await table.rows().then(String, (error) => `error ${SluiceError.from(error).code}`);
    expect(outcome, pattern).toMatch(/^2024-|^error 2200[78]$/);
    read += Number(outcome.startsWith('2024'));
  }
  expect(read).toBeGreaterThan(10);
});

test('a pattern has a greatest length', () => {
  expect(() => parseDatePattern(`yyyy${'-'.repeat(1_000_000)}`)).toThrow('at most 500');
});
