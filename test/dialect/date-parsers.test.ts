import { describe, expect, test } from 'vitest';
import { parseDateTemplate } from '../../src/dialect/functions/formatting/date-template.js';
import { parseNumberTemplate } from '../../src/dialect/functions/formatting/number-template.js';
import { readNumber } from '../../src/dialect/functions/formatting/read-number.js';
import { strptimePattern } from '../../src/dialect/functions/formatting/strftime-pattern.js';
import { writeNumber } from '../../src/dialect/functions/formatting/write-number.js';
import { readDateTime, type DateTimeKind } from '../../src/dialect/types/input/read-date-time.js';
import { SluiceError } from '../../src/errors/sluice-error.js';
import { seededRandom } from '../support/seeded-random.js';

const session = { transactionStart: new Date('2024-07-01T22:30:00.250Z'), timeZone: 'Europe/Oslo' };

describe('input', () => {
  test.for<[DateTimeKind, string, string]>([
    ['date', 'Jan 5, 24', '2024-01-05'],
    ['date', '0044-03-15 BC', '0044-03-15 (BC)'],
    ['date', 'today', '2024-07-02'],
    ['timestamp', 'now', '2024-07-02 00:30:00.250000'],
    ['timestamp', '2024-12-31 24:00+05', '2025-01-01 00:00:00'],
    ['timestamptz', '2024-01-01 01:00 pm PST', '2024-01-01 21:00:00+00'],
    ['timestamptz', '20240101T0102', '2024-01-01 01:02:00'],
    ['timetz', '12:00', '12:00:00+02:00:00'],
    ['interval', '1.5 mons 2 h ago', '-1 months -15 days -7200000000 microseconds'],
    ['interval', 'P1Y2WT0.5S', '12 months 14 days 500000 microseconds'],
  ])('%s %s', ([kind, text, spelling]) => {
    expect(readDateTime(text, kind, session)).toBe(spelling);
  });

  test('any text gives a value or an error with a SQLSTATE', () => {
    const random = seededRandom(1);
    const pieces = [
      ...'019-+:./, TPé',
      '2024',
      '99999999999999999999',
      'jan',
      'day',
      'j',
      'now',
      'constructor',
      'Europe/Oslo',
    ];
    for (let round = 0; round < 5000; round++) {
      const text = random.text(pieces, 7);
      try {
        const spelling = readDateTime(
          text,
          random.pick(['date', 'timetz', 'timestamptz', 'interval']),
          session,
        );
        expect(spelling, text).not.toMatch(/NaN|undefined|e\+/);
      } catch (error) {
        expect(error, text).toBeInstanceOf(SluiceError);
      }
    }
  });
});

describe('patterns', () => {
  test('a date pattern has fields, and text that may be quoted', () => {
    expect(parseDateTemplate('FMddth"Y"-Mon')).toEqual([
      { keyword: 'DD', letters: 'lower', prefix: 'FM', ordinal: 'th' },
      { text: 'Y', isQuoted: true },
      { text: '-', isQuoted: false },
      { keyword: 'MON', letters: 'title' },
    ]);
  });

  test.for([
    ['YYYY-MM-DD"T"HH24:MI:SS.US', '%Y-%m-%dT%H:%M:%S.%f'],
    ['Mon DD, YYYY HH12 AM', '%b %d, %Y %I %p'],
    ['MM-DD', undefined],
    ['YYYY-MM-DD HH12', undefined],
    ['YYYY-MM-DD Mon', undefined],
  ])('DuckDB reads %s as %s', ([pattern, expected]) => {
    expect(strptimePattern(parseDateTemplate(pattern!))?.pattern).toBe(expected);
  });

  test.for([
    ['-1234.5', '9G999D99S', '1,234.50-'],
    ['-12', '999PR', ' <12>'],
    ['0.5', 'FM0.99', '0.5'],
  ])('%s by %s is "%s", and reads back', ([value, pattern, text]) => {
    const template = parseNumberTemplate(pattern);
    expect(writeNumber(value, 'exact', template)).toBe(text);
    expect(Number(readNumber(text, template))).toBe(Number(value));
  });
});
