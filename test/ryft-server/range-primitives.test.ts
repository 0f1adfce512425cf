import { expect, test } from 'vitest';
import { textsFound } from './search-text.js';
import { type Random, seededRandom } from '../support/seeded-random.js';

/** The oracle never parses: it spells values whose order it knows. */
interface Family {
  readonly primitive: string;
  readonly placeholder: string;
  readonly options?: string;
  /** Spells the value of a rank from 0 to 999, in one of the ways that data may. */
  spell(rank: number, random: Random): string;
}

const two = (number: number): string => String(number).padStart(2, '0');

function dates(layout: string): Family {
  return {
    primitive: 'DATE',
    placeholder: layout,
    spell(rank) {
      const [year = '', month = '', day = ''] = new Date(Date.UTC(2001, 0, 1 + rank * 3))
        .toISOString()
        .split(/[-T]/);
      return layout
        .replace('YYYY', year)
        .replace('YY', year.slice(2))
        .replace('MM', month)
        .replace('DD', day);
    },
  };
}

function times(layout: string): Family {
  return {
    primitive: 'TIME',
    placeholder: layout,
    spell(rank) {
      const hasHundredths = layout.endsWith('ss');
      const instant = new Date(rank * (hasHundredths ? 370 : 83_000));
      const parts = [instant.getUTCHours(), instant.getUTCMinutes(), instant.getUTCSeconds()];
      return [...parts, ...(hasHundredths ? [instant.getUTCMilliseconds() / 10] : [])]
        .map(two)
        .join(layout[2]);
    },
  };
}

const amountOf = (rank: number): number => (rank - 500) * 2512.25;

function numbers(locale: string, options: string): Family {
  return {
    primitive: 'NUMBER',
    placeholder: 'NUM',
    options,
    spell: (rank, random) =>
      amountOf(rank).toLocaleString(
        locale,
        random.pick<Intl.NumberFormatOptions>([
          {},
          { useGrouping: false, minimumIntegerDigits: 9, minimumFractionDigits: 4 },
          { signDisplay: 'always' },
          { notation: 'scientific', maximumFractionDigits: 10 },
        ]),
      ),
  };
}

function money(currency: string, options: string): Family {
  return {
    primitive: 'CURRENCY',
    placeholder: 'CUR',
    options,
    spell: (rank, random) =>
      amountOf(rank).toLocaleString('en-US', {
        style: 'currency',
        currency,
        currencySign: random.pick(['standard', 'accounting'] as const),
      }),
  };
}

function ipv4(base: 8 | 10): Family {
  const spellPart = (part: number): string => (base === 8 ? `0${part.toString(8)}` : String(part));
  return {
    primitive: 'IPV4',
    placeholder: 'IP',
    options: `, OCTAL=${base === 8}`,
    spell: (rank) => [...String(1000 + rank)].map((digit) => spellPart(Number(digit) * 28)).join('.'),
  };
}

const IPV6: Family = {
  primitive: 'IPV6',
  placeholder: 'IP',
  spell(rank, random) {
    const [, a, b, c] = [...String(1000 + rank)].map((digit) => (Number(digit) * 7000).toString(16));
    const groups = [a, '0', '0', b, '0', '0', '0', c];
    const padded = groups.map((group = '') => group.toUpperCase().padStart(4, '0')).join(':');
    return random.pick([groups.join(':'), padded, new URL(`http://[${padded}]`).hostname.slice(1, -1)]);
  },
};

const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '=': (a, b) => a === b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

test.each<Family>([
  ...['YYYY-MM-DD', 'YY/MM/DD', 'DD.MM.YYYY', 'DD-MM-YY', 'MM/DD/YYYY', 'MM_DD_YY'].map(dates),
  ...['HH:MM:SS', 'HH-MM-SS', 'HH:MM:SS:ss'].map(times),
  numbers('en-US', ''),
  numbers('de-DE', ', ".", ","'),
  money('USD', ''),
  money('EUR', ', SYMB="€"'),
  ipv4(10),
  ipv4(8),
  IPV6,
])(
  '$primitive $placeholder finds exactly the values in range',
  ({ primitive, placeholder, options = '', spell }) => {
    const random = seededRandom(5);
    const values = Array.from({ length: 60 }, () => random.below(1000))
      .flatMap((rank) => [rank, rank])
      .map((rank) => ({ rank, text: spell(rank, random) }));
    const record = (text: string): string => `<rec><v>${text}</v></rec>`;
    for (let round = 0; round < 60; round++) {
      const [left, right] = [random.pick(values), random.pick(values)];
      const isTwoSided = round % 2 === 0;
      const signs = isTwoSided
        ? random.pick([
            ['<', '<='],
            ['>', '>='],
          ])
        : Object.keys(COMPARISONS);
      const [leftSign, rightSign] = [random.pick(signs), random.pick(signs)];
      const range = `${isTwoSided ? `"${left.text}" ${leftSign} ` : ''}${placeholder} ${rightSign} "${right.text}"`;
      const expression = `${primitive}(${range}${options})`;
      const expected = values
        .filter(({ rank }) => !isTwoSided || COMPARISONS[leftSign]!(left.rank, rank))
        .filter(({ rank }) => COMPARISONS[rightSign]!(rank, right.rank))
        .map(({ text }) => text);
      const prose = values.map(({ text }) => text + random.pick([' ', ', ', '. ', '\n', ' or '])).join('');
      expect(textsFound(`(RAW_TEXT CONTAINS ${expression})`, prose), expression).toEqual(expected);
      const records = values.map(({ text }) => record(text)).join('');
      expect(textsFound(`(RECORD.v EQUALS ${expression})`, records), expression).toEqual(
        expected.map(record),
      );
    }
  },
);

test.each([
  ['NUMBER(NUM > "9007199254740992")', '9007199254740992 9007199254740993', ['9007199254740993']],
  ['NUMBER(NUM > "1e511")', '1e511 1e512 NaN Infinity', ['1e512']],
  ['NUMBER(NUM > 0)', '12345678901234567 1e513', ['1234567890123456', '7', '1e51', '3']],
  ['NUMBER(NUM < 1, SEP="-")', '555-1212 -5 1e-3', ['-5', '1e-3']],
  ['NUMBER(NUM = 1000, SEP="")', '1,000 1000', ['1000']],
  ['CURRENCY(CUR < 0)', '$5 -5 $-5 $(5) ($5', ['$-5', '$(5)']],
  [
    'DATE(MM/DD/YYYY != 01/01/2015)',
    '13/01/2015 01/32/2015 01-02-2015 101/02/2015 01/02/2015',
    ['01/02/2015'],
  ],
  ['TIME(HH:MM:SS > 12:00:00)', '01:00:00 PM 13:00:00 24:00:00', ['13:00:00']],
  ['IPV4(IP > "0.0.0.0")', '1.2.3 1.2.3.256 1.2.3.4.5 010.0.0.1:80', ['010.0.0.1']],
  ['IPV6(IP = "::ffff:102:304")', '12:30:45 [::FFFF:1.2.3.4] ::ffff:102:3040', ['::FFFF:1.2.3.4']],
])('%s in "%s"', (expression, text, expected) => {
  expect(textsFound(`(RAW_TEXT CONTAINS ${expression})`, text)).toEqual(expected);
});

test.each([
  ['NUMBER(NUM > "abc")', '"abc" is not a valid value for NUM'],
  ['NUMBER(NUM > 1, ".", ".")', 'differ from SEPARATOR'],
  ['IPV4(IP = "999.1")', '"999.1" is not a valid value for IP'],
  ['IPV6(IP = "1.2.3.4")', '"1.2.3.4" is not a valid value for IP'],
  ['PIP(VERTEX_FILE="v.txt")', 'PIP is not supported'],
])('%s parses but fails the search', (expression, message) => {
  expect(() => textsFound(`(RAW_TEXT CONTAINS ${expression})`, '1')).toThrow(message);
});
