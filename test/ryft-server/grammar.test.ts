import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src/ryft-server/query/parse-options.js';
import { parseQuery } from '../../src/ryft-server/query/parse-query.js';
import { planOf } from '../../src/ryft-server/query/plan.js';
import { printPlan } from '../../src/ryft-server/query/print-plan.js';
import { seededRandom } from '../support/seeded-random.js';
import { ServedFolder } from './served-folder.js';

const VERDICTS = new URL('../../../shared/reference/ryft-queries.tsv', import.meta.url);

function verdictOf(query: string): [verdict: string, text: string] {
  try {
    return [
      'accepted',
      printPlan(planOf(parseQuery(query, { primitive: 'HAMMING', options: DEFAULT_OPTIONS }))),
    ];
  } catch (error) {
    // A TypeError or a RangeError would be a fault of the parser and not of the query.
    expect((error as Error).constructor, query).toBe(Error);
    return ['rejected', (error as Error).message];
  }
}

describe.skipIf(!existsSync(VERDICTS))('the verdicts of the real parser (skipped without ../shared)', () => {
  const rows = (): string[][] =>
    readFileSync(VERDICTS, 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split('\t').slice(0, 3));

  test('all 140 agree, with their normal forms and messages', () => {
    expect(rows()).toHaveLength(140);
    expect(rows().map(([query = '']) => [query, ...verdictOf(query)])).toEqual(rows());
  });

  test('over HTTP, exactly the rejected ones fail to start', async () => {
    const served = await ServedFolder.start({ 'a.json': '{"a":"x"}' });
    for (const [query = '', verdict, text] of rows()) {
      const [status, body] = await served.call('GET', '/count', { query, file: 'a.json' });
      if (verdict === 'rejected') {
        const message = `failed to decompose query: ${text}`;
        expect([status, body]).toEqual([500, { status: 500, message, details: 'failed to start search' }]);
      } else if (status === 200) expect(body).toMatchObject({ stats: { extra: { query: text } } });
      else expect(body).toMatchObject({ details: 'failed to do search' });
    }
  });
});

test('a damaged query is rejected with a message, or has a normal form that is stable', () => {
  const random = seededRandom(1);
  const sound = [
    '(RECORD.a.[]."b c" CONTAINS FEDS("x\\""?"y", D=1, !CS)) OR (XRECORD.r.f NOT_EQUALS "z")',
    '(RECORD.d CONTAINS DATE(01/05/2015 < MM/DD/YYYY <= 04/05/2015)) XOR (RECORD CONTAINS ?)',
    '(RAW_TEXT CONTAINS CURRENCY("$3" < CUR <= 5e2, "$", ",", ".", W=3)) OR hello world',
    '{RECORD.ip CONTAINS IPV4(IP > "1.2.3.4", OCTAL)} AND [CRECORD.2 CONTAINS TIME(HH:MM:SS = 01:02:03)]',
  ];
  const debris = [...'()[]{}"\\?.,=<>!-5 e\0é😀', ' AND ', 'RECORD', '', '', ''];
  const verdicts = new Map<string, number>();
  for (let round = 0; round < 5000; round++) {
    let query = random.pick(sound);
    for (let cuts = random.below(3) + 1; cuts > 0; cuts--) {
      const at = random.below(query.length);
      query = query.slice(0, at) + random.pick(debris) + query.slice(at + random.below(3));
    }
    const [verdict, text] = verdictOf(query);
    verdicts.set(verdict, (verdicts.get(verdict) ?? 0) + 1);
    if (verdict === 'accepted' && !text.includes('«')) {
      expect(verdictOf(text), query).toEqual([verdict, text]);
    }
  }
  expect(verdicts.get('accepted')).toBeGreaterThan(200);
  expect(verdicts.get('rejected')).toBeGreaterThan(2000);
});

test('deep nesting is refused before it can exhaust the stack', () => {
  expect(verdictOf(`${'('.repeat(50_000)}a${')'.repeat(50_000)}`)).toEqual([
    'rejected',
    'the query is nested too deeply',
  ]);
});
