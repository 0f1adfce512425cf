import { expect, test } from 'vitest';
import { seededRandom } from '../support/seeded-random.js';
import { type Found, ServedFolder } from './served-folder.js';

const FILES = {
  json: '{"a":"x 01/02/2015 $5.50","b":[{"c":"10.0.0.1"}]}\n{"a":"cut',
  xml: '<r><c k="1"><a>x 09:15:00 ::1</a></c><c><a>&bad;</a></c><c><a>',
  csv: 'a,b\n"x,1e5\n\0\xff',
};
const EXPRESSIONS = [
  '"x"?',
  'FHS("xy", D=1, W=2)',
  'FEDS("x\\x20y", D=2, !CS, LINE)',
  'RE("(?i)[x-z]+\\s(\\d)")',
  'DATE(01/01/2015 < MM/DD/YYYY <= 04/05/2015)',
  'TIME(HH:MM:SS != 01:02:03)',
  'NUMBER("-1" < NUM < 5e5, ",", ".")',
  'MONEY(CUR > "$5", SYM="$", FF=".")',
  'IPV4(IP > "1.2.3.4", OCTAL)',
  'IPV6("::" < IP < "1::")',
];
const DEBRIS = [...'()[]{}"\\?.,=<!-09 e\0é', '""', '99999999999999999999', '__proto__', ''];
/** The words of JavaScript's own failures, which would mean that a case was not thought of. */
const SLIP =
  /undefined(?! entity)|is not a function|not iterable|Cannot |Invalid (array|string|count)|call stack/;

test("any damaged search gets results or one of Ryft's errors, and the server lives on", async () => {
  const served = await ServedFolder.start(FILES);
  const random = seededRandom(7);
  const term = (): string => {
    const input = random.pick([
      'RAW_TEXT',
      'RECORD',
      'RECORD.a',
      'RECORD.b.[].c',
      'XRECORD.c.a',
      'CRECORD.1',
    ]);
    const operator = random.pick(['CONTAINS', 'CONTAINS', 'CONTAINS', 'EQUALS', 'NOT_CONTAINS']);
    const expression = random.pick(EXPRESSIONS);
    const at = random.below(expression.length * 2);
    const damaged = expression.slice(0, at) + random.pick(DEBRIS) + expression.slice(at + random.below(3));
    const [opener, closer] = random.pick(['()', '()', '{}', '[]']);
    return `${opener}${input} ${operator} ${at < expression.length ? damaged : expression}${closer}`;
  };
  const outcomes = new Map<unknown, number>();
  for (let round = 0; round < 600; round++) {
    const query = random.below(2) ? term() : `${term()} ${random.pick(['AND', 'OR', 'XOR'])} ${term()}`;
    const [status, body] = await served.call('GET', '/search', {
      query,
      file: random.pick(Object.keys(FILES)),
      format: random.pick(['raw', 'json', 'xml', 'csv']),
      [random.pick(['fields', 'limit', 'fuzziness', 'surrounding'])]: random.below(9)
        ? ''
        : random.pick(DEBRIS),
    });
    const { results, details } = body as Found & { details?: string };
    expect(body, query).toMatchObject(
      status === 200 ? { results: expect.any(Array) } : { status, message: expect.any(String) },
    );
    expect(JSON.stringify(body), query).not.toMatch(SLIP);
    const outcome = `${status} ${details ?? results.length > 0}`;
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
  }
  expect([...outcomes.keys()].sort()).toEqual([
    '200 false',
    '200 true',
    '400 failed to parse request parameters',
    '500 failed to do search',
    '500 failed to start search',
  ]);
  expect(Math.min(...outcomes.values())).toBeGreaterThan(10);
});
