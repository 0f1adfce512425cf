import { expect, test } from 'vitest';
import { daysOf } from '../../src/types/calendar.js';
import { offsetOfLocal, SECONDS_PER_DAY } from '../../src/dialect/calendar/zone.js';
import { resolveTimeZone } from '../../src/dialect/time-zone.js';

test.for([
  ['utc', 'UTC', 'UTC'],
  ['europe/OSLO', 'Europe/Oslo', 'Europe/Oslo'],
  ['us/eastern', 'US/Eastern', 'America/New_York'],
  ['gmt-02:00', 'GMT-02:00', 'Etc/GMT-2'],
  ['+02:00', '+02:00', 'Etc/GMT+2'],
  ['-7', '<-07>+07', 'Etc/GMT+7'],
  ["INTERVAL '+02:00'", '<+02>-02', 'Etc/GMT-2'],
  ['<+02>-02', '<+02>-02', 'Etc/GMT-2'],
])('the setting %s shows as %s', ([text, shown, engine]) => {
  expect(resolveTimeZone(text)).toEqual({ shown, engine });
});

test.for([
  ['Mars/Olympus', '22023'],
  ['PST', '22023'],
  ['', '22023'],
  ['GMT-05:30', '0A000'],
  ['5.5', '0A000'],
  ['CET-1CEST', '0A000'],
])('the setting "%s" fails with %s', ([text, code]) => {
  expect(() => resolveTimeZone(text)).toThrow(expect.objectContaining({ code }));
});

test.for([
  ['a skipped time', 2021, 3, 14, 2.5, -5],
  ['the hour after it', 2021, 3, 14, 3, -4],
  ['the hour before a repeated time', 2021, 11, 7, 0.5, -4],
  ['a repeated time', 2021, 11, 7, 1.5, -5],
  ['a summer beyond the range of Date', 290_000, 7, 1, 0, -4],
] as const)('the offset of %s in New York', ([, year, month, day, hour, offset]) => {
  const local = daysOf(year, month, day) * SECONDS_PER_DAY + hour * 3600;
  expect(offsetOfLocal('America/New_York', local)).toBe(offset * 3600);
});
