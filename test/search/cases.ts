import type { Random } from '../../src/conformance/random.js';
import { quoteText } from '../../src/duckdb-sql/quote.js';
import { amountsIn, containsNear, datesIn, ipv4Of, ipv4sIn, ipv6Of, ipv6sIn, timesIn } from './oracle.js';

/** A call of a search function on the column `t`, and what it should give. */
interface Case {
  readonly sql: string;
  holds(text: string): boolean;
}

interface Family {
  readonly name: string;
  /** What the query that Ryft gets should hold. */
  readonly primitive: string;
  text(random: Random): string;
  call(random: Random): Case;
}

const joined =
  (pieces: string[], most: number, glue = '') =>
  (random: Random) =>
    Array.from({ length: random.below(most + 1) }, () => random.pick(pieces)).join(glue);

const LETTERS = joined([...'aaabbbccAB é', 'É', '😀', '&', '"', '\\'], 9);
const near = (name: string, primitive: string): Family => ({
  name,
  primitive,
  text: LETTERS,
  call(random) {
    const needle = joined([...'aaabbbcA', 'é', '&'], name === 'exact' ? 3 : 5)(random);
    const [distance, caseSensitive] = [name === 'exact' ? 0 : random.below(3), random.pick([true, false])];
    const args = [
      quoteText(needle),
      ...(name === 'exact' ? [] : [distance]),
      ...(caseSensitive ? [true] : []),
    ];
    return {
      sql: `contains_${name}(t, ${args.join(', ')})`,
      holds: (text) => containsNear(name, text, needle, distance, caseSensitive),
    };
  },
});

function ranged<Value>(
  random: Random,
  name: string,
  bounds: string[],
  worth: (bound: string) => Value,
  more: string[],
  valuesIn: (text: string) => Value[],
): Case {
  const [first, second] = [random.pick(bounds), random.pick(bounds)];
  const [low, high] = [worth(first), worth(second)];
  const tests: Record<string, (value: Value) => boolean> = {
    '=': (value) => value === low,
    '!=': (value) => value !== low,
    '<': (value) => value < low,
    '<=': (value) => value <= low,
    '>': (value) => value > low,
    '>=': (value) => value >= low,
    '[]': (value) => value >= low && value <= high,
    '[)': (value) => value >= low && value < high,
    '(]': (value) => value > low && value <= high,
    '()': (value) => value > low && value < high,
  };
  const form = random.pick(Object.keys(tests));
  const isBetween = '[('.includes(form[0]);
  const args = (isBetween ? [first, second, ...more, form] : [form, first, ...more]).map(quoteText);
  return {
    sql: `contains_${name}${isBetween ? '_between' : ''}(t, ${args.join(', ')})`,
    holds: (text) => valuesIn(text).some(tests[form]),
  };
}

const digitsOf = (bound: string) => Number(bound.replace(/[-:]/g, ''));
const GLUE = [' ', ' ', ' ', ' ', 'T', '1', '-', ':', '.', '/'];

const amounts = (name: string, symbols: string[], pieces: string[]): Family => ({
  name,
  primitive: `${name.toUpperCase()}(`,
  text: joined([...pieces, ...'0155 ,.-+', '12', '1,000', '12345678901234567890'], 6),
  call(random) {
    const [separator, decimal] = random.pick([
      [',', '.'],
      ['.', ','],
      ['', '.'],
    ]);
    const symbol = random.pick(symbols);
    const more = [...(symbol ? [symbol] : []), separator, decimal];
    return ranged(random, name, ['-5', '0', '0.5', '1', '5.0', '12', '1000', '1e17'], Number, more, (text) =>
      amountsIn(text, { symbol, separator, decimal }),
    );
  },
});

export const FAMILIES: Family[] = [
  near('exact', 'CONTAINS "'),
  near('hamming', 'HAMMING('),
  near('edit', 'EDIT_DISTANCE('),
  {
    name: 'date',
    primitive: 'DATE(',
    text: joined(
      [
        '2015-03-15',
        '2016-02-29',
        '2015-02-29',
        '03/15/2015',
        '12/31/1999',
        '4/5/2015',
        '15.03.15',
        '01.01.70',
        ...GLUE,
      ],
      4,
    ),
    call(random) {
      const layout = random.pick(['YYYY-MM-DD', 'MM/DD/YYYY', 'DD.MM.YY']);
      return ranged(
        random,
        'date',
        ['2000-01-01', '2015-03-15', '2016-02-29', '2068-01-01'],
        digitsOf,
        [layout],
        (text) => datesIn(text, layout),
      );
    },
  },
  {
    name: 'time',
    primitive: 'TIME(',
    text: joined(
      ['00:00:00', '09:15:00', '09:15:00:50', '23:59:59', '24:00:00', '9:15:00', '12:00:00:00', ...GLUE],
      4,
    ),
    call(random) {
      const layout = random.pick(['HH:MM:SS', 'HH:MM:SS:ss']);
      const bounds = ['00:00:00', '09:15:00', '12:00:00', ...(layout.endsWith('ss') ? ['09:15:00.5'] : [])];
      return ranged(random, 'time', bounds, digitsOf, [layout], (text) => timesIn(text, layout));
    },
  },
  amounts('number', [''], ['e1 ', 'e-2 ', 'x']),
  amounts('currency', ['$', '$', '€'], [...'$$$€()', '$5', '($12)']),
  {
    name: 'ipv4',
    primitive: 'IPV4(',
    text: joined(
      ['10.0.0.1', '010.0.0.1', '9.255.255.255', '10.0.0.256', '192.168.08.1', '1.2.3', ...GLUE],
      3,
    ),
    call(random) {
      const octal = random.pick([true, false]);
      const bounds = ['8.0.0.1', '010.0.0.1', '10.0.0.1', '192.168.0.0'];
      return ranged(
        random,
        'ipv4',
        bounds,
        (bound) => ipv4Of(bound, octal)!,
        [String(octal)],
        (text) => ipv4sIn(text, octal),
      );
    },
  },
  {
    name: 'ipv6',
    primitive: 'IPV6(',
    text: joined(
      [
        '::1',
        '0:0:0:0:0:0:0:1',
        'FE80::1',
        'fe80::',
        '::ffff:10.0.0.1',
        '1::2::3',
        '12:30:00',
        'g::1',
        '12345::',
      ],
      3,
      ' ',
    ),
    call: (random) =>
      ranged(
        random,
        'ipv6',
        ['::1', '::ffff:a00:1', 'fe80::', 'fe80::1'],
        (bound) => ipv6Of(bound)!,
        [],
        ipv6sIn,
      ),
  },
  {
    name: 'regex',
    primitive: 'PCRE2("(?i)',
    text: LETTERS,
    call(random) {
      const atoms = joined(
        [
          'a',
          'b',
          'a',
          'c+',
          '.',
          '[ab]',
          '[^a]',
          '(a|bc)',
          'b?',
          '(b|)',
          'a{2}',
          '\\w',
          '"',
          '\\\\',
          '&',
          'é',
        ],
        3,
      );
      const [pattern, caseSensitive] = [
        random.pick(['', '', '^']) + atoms(random) + random.pick(['', '', '$', '|^c']),
        random.pick([true, false]),
      ];
      return {
        sql: `contains_regex(t, ${quoteText(pattern)}, ${caseSensitive})`,
        holds: (text) => new RegExp(pattern, caseSensitive ? 'u' : 'iu').test(text),
      };
    },
  },
];
