import type { Random } from '../../support/seeded-random.js';

/* Statements that are made at random, for the families of text. */

const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;

function texts(random: Random, letters: readonly string[], longest: number): string {
  const items = Array.from({ length: 8 }, () => quote(random.text(letters, longest)));
  return `unnest(ARRAY[${items.join(', ')}]) t`;
}

function regex(random: Random, depth = 0): string {
  const atom = () =>
    depth < 2 && random.below(4) === 0
      ? `${random.pick(['(', '(', '(?:'])}${regex(random, depth + 1)})`
      : random.pick(['a', 'a', 'b', 'b', 'c', '.', '[ab]', '[^a]', '\\w', '\\s', 'É']);
  const quantifier = () =>
    random.pick(['', '', '', '', '', '*', '+', '?', '*', '+', '{2}', '{1,2}', '{0,2}', '*?', '+?', '??']);
  const constraint = () => random.pick(['^', '$', '\\y', '\\m', '\\M', '\\Y', '(?=a)', '(?!b)', '(?<=a)']);
  const branch = () =>
    Array.from({ length: 1 + random.below(3) }, () =>
      random.below(12) ? atom() + quantifier() : constraint(),
    ).join('');
  return random.below(5) ? branch() : `${branch()}|${branch()}`;
}

export const TEXT_GENERATORS: Record<string, (random: Random) => string> = {
  'regular expressions': (random) => {
    const [pattern, flags] = [quote(regex(random)), random.pick(['', '', '', 'i', 'n'])];
    return `SELECT t, regexp_like(t, ${pattern}, '${flags}'), regexp_match(t, ${pattern}, '${flags}'),
      regexp_replace(t, ${pattern}, '<\\&|\\1|\\2>', 'g${flags}'), regexp_split_to_array(t, ${pattern}, '${flags}'),
      regexp_count(t, ${pattern}, 1, '${flags}') FROM ${texts(random, [...'aaaabbbc é\nA'], 8)}`;
  },

  'the syntax of regular expressions': (random) => {
    const pieces = [
      ...'ab()[]{}|*+?^$.-,1:=!<\\',
      '\\d',
      '\\W',
      '\\x61',
      '\\0',
      '[:alpha:]',
      '(?',
      '{1',
      '[^',
      '(?i)',
    ];
    return `SELECT t, t ~ ${quote(random.text(pieces, 5).replace(/\\1|\[[.=]|\(\?b/g, ''))} FROM ${texts(random, [...'abA1-]{\\'], 3)}`;
  },

  'LIKE and SIMILAR TO': (random) => {
    const like = quote(random.text([...'ab%%_É.', '\\%', '\\_', '\\\\', '\\a'], 8));
    const similar = quote(random.text([...'ab%_.|', '(a|b)', '[a%]', 'a*', 'b{2}', '\\%'], 4));
    return `SELECT t, t LIKE ${like}, t NOT ILIKE ${like}, t LIKE t || '%', t SIMILAR TO ${similar}
      FROM ${texts(random, [...'aabé%_.\n'], 4)}`;
  },

  'to_char of numbers': (random) => {
    const digits = (most: number) => random.text([...'9990'], most);
    const pattern = [
      random.pick(['', '', 'FM']),
      random.pick(['', '', '', '', 'S', 'MI', 'PL', 'SG', 'L', '$']),
      digits(3) + random.pick(['9', '0', '9,', '9G', '0 ']) + digits(3),
      random.pick(['', `.${digits(3)}`, `D${digits(3)}`, `.${digits(3)}`, 'V99']),
      random.pick(['', '', '', '', '', 'S', 'MI', 'PR', 'th', '%', 'EEEE', 'RN']),
    ].join('');
    const type = random.pick(['numeric(12,4)', 'numeric', 'float8', 'float4', 'int8']);
    const number = () =>
      `${random.pick(['', '-'])}0${random.text([...'01599'], 5)}.${random.text([...'01599'], 4)}`;
    return `SELECT n::float8, to_char(n::${type}, '${pattern}')
      FROM unnest(ARRAY[0, ${Array.from({ length: 8 }, number).join(', ')}]) n`;
  },

  to_number: (random) => {
    const pattern = random.text([...'999990,G.DSL ', 'MI', 'PR', 'FM', 'SG', 'th'], 7);
    return `SELECT to_number('${random.text([...'1234500,.- +<$'], 7)}', '${pattern}')`;
  },
};
