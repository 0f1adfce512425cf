import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/conformance/random.js';
import { LENIENT_READINGS, STRICT_READINGS } from '../../src/ryft-server/readings.js';
import { useSluice } from '../connectors/ryft/use-sluice.js';
import { ServedFolder } from '../ryft-server/served-folder.js';
import { FAMILIES } from './cases.js';
import { containsNear } from './oracle.js';

const sluice = useSluice();
const SEED = Number(process.env.CONFORMANCE_SEED ?? 1);
const PUSHED_CALLS = Number(process.env.CONFORMANCE_PREDICATES ?? 10);
const FORMATS = ['xml', 'json', 'csv'];

const textsOf = (family: (typeof FAMILIES)[number]) => {
  const random = new Random(SEED);
  return [...new Set(Array.from({ length: 150 }, () => family.text(random)))];
};

it('finds a long needle after a false start, and not its start alone', async () => {
  const needle = `${'ab'.repeat(200)}c`;
  const texts = [`${'ab'.repeat(300)}c`, `${'ab'.repeat(300)}d`];
  const sql = `SELECT contains_exact(t, $2 || left(t, 0)) FROM unnest($1::text[]) AS t`;
  expect(await sluice.column(sql, [texts, needle])).toEqual(['t', 'f']);
});

it.each(FAMILIES)('contains_$name agrees with the oracle', async (family) => {
  const texts = textsOf(family);
  const random = new Random(SEED + 1);
  const calls = Array.from({ length: 40 }, () => family.call(random)).flatMap((call) => {
    // A needle that is no constant is not searched for by a pattern.
    const sql = call.sql.replace(/^contains_(exact|hamming|edit)\(t, /, "$&'' || ");
    return sql === call.sql ? call : [call, { ...call, sql }];
  });
  const rows = await sluice.query(
    `SELECT t, ${calls.map(({ sql }) => sql).join(', ')} FROM unnest($1::text[]) AS t`,
    [texts],
  );
  calls.forEach(({ sql, holds }, index) => {
    expect(
      rows.filter((row) => row[index + 1] === 't').map(([text]) => text),
      sql,
    ).toEqual(texts.filter(holds));
  });
  expect(new Set(rows.flatMap((row) => row.slice(1)))).toEqual(new Set(['t', 'f']));
});

it('a needle that is long enough to be looked for in pieces agrees with the oracle', async () => {
  const random = new Random(SEED);
  const NEEDLE = 'kiwi Kiosk';
  // The first two are the only letters beyond ASCII whose lower case is within it.
  const PATCHES = ['\u212a', '\u0130', 'K', 'I', 'i', '', 'xx', '\u017f'];
  const patched = (text: string) => {
    const at = random.below(text.length);
    return text.slice(0, at) + random.pick(PATCHES) + text.slice(at + random.below(2));
  };
  const texts = Array.from({ length: 600 }, (_, n) => Array.from({ length: n % 5 }).reduce(patched, NEEDLE));
  for (const [kind, distance] of [
    ['exact', 0],
    ['hamming', 1],
    ['hamming', 2],
    ['edit', 1],
    ['edit', 2],
  ] as const) {
    for (const isCased of [false, true]) {
      const call = `contains_${kind}(t, '${NEEDLE}', ${distance ? `${distance}, ` : ''}${isCased})`;
      const expected = texts.map((text) =>
        containsNear(kind, text.replaceAll('\u0130', isCased ? '?' : 'i'), NEEDLE, distance, isCased)
          ? 't'
          : 'f',
      );
      const found = await sluice.column(`SELECT ${call} FROM unnest($1::text[]) AS t`, [[...texts, null]]);
      expect(found, call).toEqual([...expected, null]);
    }
  }
});

it.each([
  ['strict', STRICT_READINGS],
  ['lenient', LENIENT_READINGS],
])('pushing searches down to Ryft loses no row under the %s readings', async (_, readings) => {
  const sent: string[] = [];
  const onRequest = ({ url }: { url: string }) =>
    sent.push(new URLSearchParams(url.split('?')[1]).get('query') ?? '');
  const { server } = await ServedFolder.start({}, { readings, onRequest });
  const random = new Random(SEED + (readings === STRICT_READINGS ? 2 : 3));
  for (const family of FAMILIES) {
    const texts = textsOf(family);
    const files = `${family.name}.${random.pick(FORMATS)}`;
    const table = await sluice.table('id int, t text', { url: server.url, files });
    await sluice.query(
      `INSERT INTO ${table} SELECT id, t FROM unnest($1::text[]) WITH ORDINALITY AS u(t, id)`,
      [texts],
    );
    // It goes on until the primitive itself has been sent.
    for (
      let count = 0;
      count < PUSHED_CALLS || !sent.some((query) => query.includes(family.primitive));
      count++
    ) {
      expect(count, family.primitive).toBeLessThan(PUSHED_CALLS + 50);
      const { sql, holds } = family.call(random);
      expect(
        await sluice.column(`SELECT t FROM ${table} WHERE ${sql} ORDER BY id`),
        `${sql} in ${files}`,
      ).toEqual(texts.filter(holds));
    }
  }
});

describe('a search', () => {
  const RECORDS =
    '{"id":1,"a":"stolen vehicle","b":"x"}\n{"id":2,"a":null,"b":"AT\\u0026T"}\n{"id":3,"a":"bicycle","b":"on 2015-03-15"}\n';

  it('works on a CSV file, with arguments that are named, parameters or columns', async () => {
    writeFileSync(
      path.join(sluice.running().fileRoot, 'words.csv'),
      'word,guess\nVehicle,vehycle\nbicycle,tricycle\n',
    );
    await sluice.query("CREATE TABLE words USING file WITH (path = 'words.csv')");
    const found = (filter: string, ...parameters: unknown[]) =>
      sluice.column(`SELECT word FROM words WHERE ${filter}`, parameters);
    expect(await found('contains_edit(word, $1, $2)', 'vehcle', 1)).toEqual(['Vehicle']);
    expect(await found("contains_edit(word, 'vehcle', 1, case_sensitive => true)")).toEqual([]);
    expect(await found('contains_hamming(word, guess, 1)')).toEqual(['Vehicle']);
  });

  it('on a row or on _record is pushed down, and mixes with others', async () => {
    const { server } = await ServedFolder.start({ 'a.json': RECORDS });
    const plain = await sluice.table('id int, a text, b text', { url: server.url, files: 'a.json' });
    const whole = await sluice.table('id int, _record text', { url: server.url, files: 'a.json' });
    const ids = async (from: string) => (await sluice.column(`SELECT id FROM ${from} ORDER BY id`)).join();
    const either = `${plain} r WHERE contains_hamming(r, 'vehycle', 1) OR (contains_date(b, '>', '2015-01-01') AND id > 2)`;
    expect(await ids(either)).toBe('1,3');
    expect((await sluice.scanOf(`SELECT id FROM ${either}`))['Remote Query']).toMatch(
      /(?=.*RECORD.a CONTAINS HAMMING)(?=.*RECORD.b CONTAINS HAMMING)(?=.*DATE)/,
    );
    expect(await ids(`${plain} r WHERE NOT contains_exact(r, 'cle')`)).toBe('2');
    expect(await ids(`${whole} WHERE contains_exact(_record, 'at&t')`)).toBe('2');
    const scan = await sluice.scanOf(`SELECT id FROM ${whole} WHERE contains_edit(_record, 'bycicle', 2)`);
    expect([scan['Remote Query'], scan.Rows]).toEqual([
      expect.stringContaining('(RECORD CONTAINS EDIT_DISTANCE("bycicle"'),
      2,
    ]);
  });

  it('with a needle beyond what Ryft takes sends a piece of it', async () => {
    const text = 'a description that is longer than thirty-two bytes';
    const { server } = await ServedFolder.start({ 'a.json': JSON.stringify({ text }) });
    const table = await sluice.table('text text', { url: server.url, files: 'a.json' });
    expect(
      await sluice.column(`SELECT text FROM ${table} WHERE contains_edit(text, $1, 2)`, [
        text.replace('p', ''),
      ]),
    ).toEqual([text]);
  });

  it('gives NULL for NULL, and compares long numbers exactly', async () => {
    const calls = [
      "contains_edit(NULL, 'a', 1)",
      "contains_number('1', '=', NULL)",
      "contains_regex('a', 'a', NULL)",
      "contains_number('9007199254740993', '>', 9007199254740992)",
      "contains_regex(repeat('a', 5000), '(a+)+b')",
    ];
    expect(await sluice.query(`SELECT ${calls.join(', ')}`)).toEqual([[null, null, null, 't', 'f']]);
  });

  it.each([
    ["contains_edit('a', 'a', -1)", /"distance" must not be negative/],
    ["contains_edit(repeat('a', 100000), repeat('ab', 50000), 9)", /too long for contains_edit/],
    ["contains_number('1', '~', 1)", /"operator" must be one of/],
    ["contains_number('1', '=', 1, '.', '.')", /"separator" must be/],
    ["contains_number_between('1', 1, 2, bounds => '<>')", /"bounds" must be/],
    ["contains_date('', '=', '2015-01-01', 'YYYYMMDD')", /"format" must be a layout/],
    ["contains_date('', '=', '1999-01-01', 'DD.MM.YY')", /cannot hold 1999-01-01/],
    ["contains_time('', '=', '10:00:00.5')", /cannot hold 10:00:00.5/],
    ["contains_ipv4('', '=', '10.0.0')", /"10.0.0" is not a value/],
    ["contains_regex('', '(')", /missing \)/],
    ["contains_exact(5, '5')", /searches a text, or a row/],
  ])('%s is refused', async (call, message) => {
    await expect(sluice.query(`SELECT ${call}`)).rejects.toThrow(message);
  });
});
