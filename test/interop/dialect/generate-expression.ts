import type { Random } from '../../support/seeded-random.js';

/** For each type, its columns and constants, then the forms that give it. `<type>` stands for an operand. */
// prettier-ignore
const GRAMMAR: Record<string, readonly [leaves: string[], forms: string[]]> = {
  int: [
    ['id', 'small', 'whole', '0', '1', '2', '(-3)', '7', '100'],
    ['<int> + <int>', '<int> - <int>', '<int> * <int>', '<int> / <int>', '<int> % <int>', '- <int>', 'abs(<int>)', '<int> & <int>',
      '<int> >> <int>', '<exact>::int', '<float>::int', '<bool>::int', 'length(<text>)', 'strpos(<text>, <text>)', '(<ints>)[<int>]',
      'cardinality(<ints>)', 'array_position(<ints>, <int>)', 'extract(day FROM <time>)::int', 'gcd(<int>, <int>::int)',
      '(SELECT max(b.id) FROM awkward b WHERE b.id < <int>)'],
  ],
  big: [['big', '10000000000', 'id::int8'], ['<big> + <int>', '<int> * <big>', '<big> / <int>', '<big> % <big>', '<exact>::int8']],
  exact: [
    ['money', 'free', '0.5', '(-2.50)', '1.005', '100.0', 'whole::numeric'],
    ['<exact> + <exact>', '<exact> - <int>', '<exact> * <int>', 'money * <exact>', '<exact> % 7.5', 'round(<exact>, 1)', 'round(<exact>)',
      'trunc(<exact>, 2)', 'ceil(<exact>)', 'floor(<exact>)', 'abs(<exact>)', 'sign(<exact>)', '<exact>::numeric(12,1)',
      'div(<exact>, 0.3)', 'round(money / <exact>, 2)', 'floor(money / <exact>)'],
  ],
  float: [
    ['wide', 'single::float8', '2.5::float8', 'id::float8'],
    ['<float> + <int>', '<float> * <float>', '<float> / <float>', '<float> - single', 'round(<float>)', 'floor(<float>)', 'sqrt(<float>)',
      '<float> ^ 2', '<big>::float8', 'money * <float>'],
  ],
  text: [
    ['word', 'short::text', 'fixed::text', "''::text", "'a'::text", "'A b'::text", "'12'::text"],
    ['<text> || <text>', '<text> || <int>', 'left(<text>, <int> % 9)', 'substr(<text>, <int> % 9)', 'replace(<text>, <text>, <text>)',
      'btrim(<text>)', 'reverse(<text>)', 'concat(<bool>, <text>, <ints>)', '<int>::text', '<float>::text', '<time>::text', '<json>::text',
      '<json> ->> <key>', '<json> ->> <int>', 'jsonb_typeof(<json>)', 'array_to_string(<ints>, <text>)', '(<text>::varchar(3))::text',
      'ROW(<int>, <text>)::text', 'json_build_object(<key>, <text>)::text', 'words[<int>]'],
  ],
  key: [["'k'::text", "'l'::text", "'o'::text", "'p'::text", "'n'::text"], []],
  time: [
    ['moment', 'day::timestamp', "timestamp '2024-02-29 12:00'"],
    ['<time> + span', "<time> - <int> % 99 * interval '1 hour'", "date_trunc('month', <time>)", '<time>::date::timestamp'],
  ],
  ints: [
    ['ints', "'{}'::int[]", 'ARRAY[1, NULL, 2]'],
    ['ARRAY[<int>, <int>]::int[]', '<ints> || <ints>', '<ints> || <int>::int', '(<ints>)[<int>:<int>]', 'array_remove(<ints>, <int>::int)',
      'array_replace(<ints>, 2, <int>::int)', 'ARRAY(SELECT x + 1 FROM unnest(<ints>) x ORDER BY 1)'],
  ],
  json: [
    ['doc', 'raw::jsonb', `'[1, [2.50], {"k": null}]'::jsonb`],
    ['<json> -> <key>', '<json> -> <int>', '<json> || <json>', 'to_jsonb(<text>)', 'to_jsonb(<ints>)', 'to_jsonb(<time>)', 'to_jsonb(<float>)',
      'jsonb_build_object(<key>, <json>, <key>, <bool>)', 'jsonb_build_array(<int>, <json>)', 'jsonb_strip_nulls(<json>)', '<json> - <key>'],
  ],
  bool: [
    ['flag', 'true', 'false'],
    ['<bool> AND <bool>', '<bool> OR <bool>', 'NOT <bool>', '<bool> IS NOT TRUE', '<int> < <exact>', '<big> >= <float>', '<exact> = <exact>',
      '<exact> > <float>', '<int> BETWEEN <exact> AND <big>', '<int> IN (<int>, <exact>)', '<exact> NOT IN (<int>, <big>)', '<text> < <text>',
      '<time> >= <time>', 'day <= <time>', '<int> = ANY (<ints>)', '<int> < ALL (<ints>)', '<ints> @> <ints>', '<ints> && <ints>', '<ints> < <ints>',
      '<json> @> <json>', '<json> ? <key>', '<json> = <json>', '<json> < <json>', '<json> IS NULL', '<exact> IS DISTINCT FROM <int>',
      '(<int>, <text>) < (<int>, <text>)', "<text> LIKE '%a_'", '<int> IN (SELECT small FROM awkward)'],
  ],
};

/** `<>` is an operand of the type that the form is to give. */
const ANY_TYPE = [
  'CASE WHEN <bool> THEN <> ELSE <> END',
  'coalesce(<>, <>)',
  'nullif(<>, <>)',
  'greatest(<>, <>)',
];

/** The places in a query where DuckDB binds or runs an expression in a way of its own. */
const PLACES: readonly ((value: string, rows: string, test: string) => string)[] = [
  (value, rows) => `SELECT id, ${value} FROM ${rows}`,
  (value, rows) =>
    `SELECT id, (SELECT ${value} FROM (SELECT whole, word, ints FROM awkward WHERE id = 6) b) FROM ${rows}`,
  (value, rows) =>
    `SELECT id, unnest(ARRAY[1, 2]), x FROM (SELECT * FROM ${rows}) a, LATERAL (SELECT ${value} AS x) l`,
  (value, rows, test) => `SELECT id, ${value} FROM (SELECT * FROM ${rows}) a WHERE ${test}`,
  (value, rows, test) =>
    `SELECT ${test} IS NULL, count(${value}) FILTER (WHERE ${test}) FROM ${rows} GROUP BY ${test}`,
  (value, rows) => `SELECT id, count(*) OVER (PARTITION BY ${value}) FROM ${rows}`,
];

const DEPTH = 3;

/** A query for a random expression in one row of the table of awkward values, or in all of them. */
export function generateExpression(random: Random): string {
  const expression = (type: string, depth: number): string => {
    const [leaves, forms] = GRAMMAR[type];
    if (depth === 0 || forms.length === 0 || (depth < DEPTH && random.below(4) === 0))
      return random.pick(leaves);
    const form = random.pick(random.below(6) === 0 ? ANY_TYPE : forms);
    return `(${form.replace(/<(\w*)>/g, (_, operand) => expression(operand || type, depth - 1))})`;
  };
  const type = random.pick(Object.keys(GRAMMAR).filter((name) => name !== 'key'));
  const rows = random.below(2) === 0 ? '' : ` WHERE id = ${1 + random.below(6)}`;
  const [value, test] = [expression(type, DEPTH), expression('bool', 2)];
  return `${random.pick(PLACES)(value, `awkward${rows}`, test)} -- by value`;
}
