import type { TextRow } from '../types/row-batch.js';
import type { Random } from './random.js';

export interface FixtureColumn {
  readonly name: string;
  /** As SQL spells it. */
  readonly type: string;
  /** What rows and predicates draw from, in PostgreSQL's text form. Rows also hold NULL. */
  readonly values: readonly string[];
}

/** Every table begins with this column, which numbers its rows from 1. */
export const ID_COLUMN: FixtureColumn = { name: 'id', type: 'bigint', values: ['1', '7', '40', '95'] };

/** Values on which sources and their query languages tend to disagree with SQL. */
export const FIXTURE_COLUMNS: readonly FixtureColumn[] = [
  {
    name: 'label',
    type: 'text',
    values: [
      ...[
        '',
        ' ',
        ' padded ',
        'VEHICLE',
        'vehicle',
        'Motor Vehicle Theft',
        'VEH',
        'a',
        'A',
        'NULL',
        '007',
        'true',
      ],
      ...[
        'AT&T',
        '&amp;',
        '<b>bold</b>',
        ']]>',
        'say "hi"',
        "it's",
        'back\\slash',
        'a/b',
        'a,b;c',
        '{"a":1}',
      ],
      ...['100%', 'a_c', 'abc', 'a?c', 'a*c', '") OR ("', 'tab\there', 'two\nlines', 'cr\r\nlf'],
      ...['café', 'CAFÉ', 'İstanbul', '\u212aelvin', 'straße', '日本語', '😀 smile'],
      'a text that runs on for well over thirty-two bytes, one',
      'a text that runs on for well over thirty-two bytes, two',
    ],
  },
  {
    name: 'big',
    type: 'bigint',
    values: [
      ...['0', '1', '-1', '10', '-15', '1000', '1234567', '9999999999999999', '9007199254740992'],
      ...['9007199254740993', '9223372036854775807', '-9223372036854775808'],
    ],
  },
  {
    name: 'amount',
    type: 'numeric(12,2)',
    values: ['0.00', '0.01', '-0.50', '1.00', '1.10', '1234.50', '9999999999.99'],
  },
  {
    name: 'ratio',
    type: 'double precision',
    values: [
      '0',
      '0.1',
      '0.30000000000000004',
      '-2.5',
      '100',
      '1e-07',
      '1.5e+300',
      'NaN',
      'Infinity',
      '-Infinity',
    ],
  },
  { name: 'flag', type: 'boolean', values: ['t', 'f'] },
  {
    name: 'day',
    type: 'date',
    values: ['1969-12-31', '1999-12-31', '2000-02-29', '2015-03-15', '2015-03-16', '2069-01-02'],
  },
  { name: 'clock', type: 'time', values: ['00:00:00', '09:15:00', '12:00:00', '12:00:00.5', '23:59:59'] },
  {
    name: 'seen',
    type: 'timestamp',
    values: [
      ...['1969-12-31 23:59:59', '2015-03-14 23:59:59.999999', '2015-03-15 00:00:00', '2015-03-15 00:30:00'],
      ...['2015-03-15 12:00:00', '2015-03-15 23:59:59', '2015-03-16 00:00:00', '2016-01-01 08:00:00.25'],
    ],
  },
  {
    name: 'moment',
    type: 'timestamptz',
    values: [
      '2015-03-14 23:30:00+00',
      '2015-03-15 00:00:00+00',
      '2015-03-15 23:30:00+00',
      '2021-11-07 05:30:00+00',
    ],
  },
];

/** Rows of `ID_COLUMN` and `columns`. The first of them hold each value of each column, and NULL. */
export function fixtureRows(columns: readonly FixtureColumn[], count: number, random: Random): TextRow[] {
  const pools = columns.map(({ values }) => [...values, null]);
  return Array.from({ length: count }, (_, index) => [
    String(index + 1),
    ...pools.map((pool) => (index < pool.length ? (pool[index] ?? null) : random.pick(pool))),
  ]);
}
