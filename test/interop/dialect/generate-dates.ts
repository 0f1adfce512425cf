import type { Random } from '../../support/seeded-random.js';

/* Statements that are made at random, for dates, times and intervals. */

const UNITS =
  'microseconds milliseconds second minute hour day week month quarter year decade century millennium'.split(
    ' ',
  );
const FIELDS = [...UNITS, ...'dow isodow doy isoyear epoch timezone'.split(' ')];

/** Days on which the clocks change in America/New_York or in Australia/Lord_Howe, days near them, and month ends. */
const DAYS =
  `2021-03-13 2021-03-14 2021-03-15 2021-11-06 2021-11-07 2021-11-08 2021-04-03 2021-04-04 2021-10-02 2021-10-03
  2021-02-14 2021-10-07 2020-02-29 2021-01-31 1999-12-31 1969-12-31 1883-11-18 1582-10-10 0001-01-01`.split(
    /\s+/,
  );

const KEYWORDS =
  `YYYY YYY YY Y,YYY IYYY IY CC BC MM Mon MONTH RM DD DDD D Dy IW ID IDDD WW W Q J HH24 HH12 AM MI SS SSSS MS US FF2
  TZH TZM`.split(/\s+/);

function timestamp(random: Random): string {
  const clock = `${random.pick(['00', '01', '01', '02', '02', '03', '12', '23'])}:${random.pick(['00', '30', '45', '59'])}`;
  return `${random.pick(DAYS)} ${clock}${random.pick(['', '', ':59.999999', ':01.5'])}`;
}

function interval(random: Random): string {
  const amount = (unit: string) =>
    random.below(2) ? `${random.pick([1, 1, -1, 2, 13, -30, 45.5])} ${unit} ` : '';
  return `interval '${['mon', 'day', 'hour', 'min'].map(amount).join('')}${random.pick([0, 0, 0.25])} s'`;
}

function instants(random: Random, type: string): string {
  return `unnest('{${Array.from({ length: 6 }, () => timestamp(random)).join(',')}}'::${type}[]) t`;
}

export const DATE_GENERATORS: Record<string, (random: Random) => string> = {
  'date arithmetic': (random) => {
    const type = random.pick(['timestamptz', 'timestamptz', 'timestamp', 'date']);
    const other = `${random.pick(['timestamptz', 'timestamp'])} '${timestamp(random)}'`;
    const zone = random.pick(['UTC', 'Europe/Dublin', 'EDT', '-03:30']);
    return `SELECT t, t + ${interval(random)}, t - ${interval(random)}, t - ${other}, age(t, ${other}),
      t ${random.pick(['<', '<=', '=', '>', '>='])} ${other}, t::date, t::timestamp, t::timestamptz, t AT TIME ZONE '${zone}',
      date_trunc('${random.pick(UNITS)}', t), extract(${random.pick(FIELDS)} FROM t::timestamptz),
      date_bin('${1 + random.below(999)} min', t, ${other}) FROM ${instants(random, type)}`;
  },

  'interval arithmetic': (random) => {
    const [span, factor] = [interval(random), random.pick([2, 3, 7, -1, 0.1, 1.5, -2.75, 1000, 0.333])];
    return `SELECT ${span} * ${factor}, ${span} / ${factor}, ${span} < ${interval(random)}, justify_days(${span}),
      justify_hours(${span}), justify_interval(${span}), time '12:00' - ${span}, extract(epoch FROM ${span})`;
  },

  'spellings of dates': (random) => {
    const date = random.pick([
      ...[
        '2021-03-04',
        '3/4/21',
        '20210304',
        'March 4, 2021',
        '4 mar 2021',
        '2021.063',
        '04-Mar-21',
        '13.1.2021',
        'J2459278',
      ],
      random.text(['2021', '12', '4', '31', '99', 'jan', 'sat', ' ', ' ', '-', '/', '.', ','], 6),
    ]);
    const clock = random.pick([
      '',
      '01:02',
      '1:02:03.45',
      '010203',
      '12:00 am',
      '24:00',
      '23:60',
      '0102',
      '11:00pm',
    ]);
    const zone = random.pick([
      '',
      '',
      'Z',
      '+02',
      '-0330',
      ' +5:45',
      ' PST',
      ' Asia/Tokyo',
      ' utc-3',
      ' BC',
      ' xyz',
    ]);
    const text = random.below(4)
      ? `${date}${random.pick([' ', ' ', 'T', ' at '])}${clock}${zone}`
      : clock + zone;
    return `SELECT '${text}'::${random.pick(['date', 'timestamp', 'timestamptz', 'timestamptz', 'time', 'timetz'])}`;
  },

  'spellings of intervals': (random) => {
    const amounts = ['1', '-2', '+3', '1.5', '-0.25', '100', '1-2', '1:02', '-1:02:03.5'];
    const units = ['', 'years', 'mon', 'w', 'd', 'hours', 'm', 'secs', 'ms', 'decade', 'ago'];
    const field = () => random.pick(amounts) + random.pick([' ', ' ', '']) + random.pick(units);
    const text = random.below(4)
      ? Array.from({ length: 1 + random.below(3) }, field).join(' ')
      : `P${random.text(['1Y', '2M', '-3D', '1.5W', '0.5M'], 2)}${random.pick(['', 'T'])}${random.text(['4H', '5.5M', '-6S'], 2)}`;
    return `SELECT interval '${text}' ${random.pick(['', '', '', 'year', 'day to hour', 'minute to second', 'second(0)'])}`;
  },

  'to_char of dates': (random) => {
    const piece = () =>
      random.pick(['', '', '', 'FM']) +
      random.pick([...KEYWORDS, 'OF', 'day', 'p.m.']) +
      random.pick(['', ' ', '-', 'th', '"y"']);
    const pattern = Array.from({ length: 1 + random.below(5) }, piece).join('');
    return `SELECT t, to_char(t, '${pattern}') FROM ${instants(random, random.pick(['timestamp', 'timestamptz']))}`;
  },

  to_timestamp: (random) => {
    const keywords = [...new Set(Array.from({ length: 1 + random.below(4) }, () => random.pick(KEYWORDS)))];
    const joined = (gaps: string[]) => keywords.map((keyword) => keyword + random.pick(gaps)).join('');
    const written = `to_char(timestamp '${timestamp(random)}', '${joined(['', ' ', ' ', '-', '  ', ' / '])}')`;
    return `SELECT to_timestamp(${written}, '${random.pick(['', '', '', 'FX'])}${joined(['', ' ', ' ', '-', ':', '"x"'])}')`;
  },
};
