import { describe, expect, it } from 'vitest';
import { ryft } from '../../../src/connectors/ryft/query/query-builder.js';
import { ServedFolder } from '../../ryft-server/served-folder.js';
import { rowsOf } from '../../support/sluice.js';
import { faultOn, faultyProxy } from './faulty-proxy.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();

const FILES = {
  'team/notes.txt': 'Jones met Janes\nsay "hi") OR ("x\n',
  'team/a.xml': '<rec id="7"><Name>Jones and Jones</Name><N>9007199254740993</N></rec>',
  'team/a.json': '{"name":"Jones","n":9007199254740993,"tags":[{"k":"x"}]}',
  'team/a.csv': 'Jones;5\n',
  'team/values.log': 'on 03/15/2015 at 09:15:00:50 paid (€1.234,50) of -7 from 10.0.0.1 and ::1\n',
  'team/bytes.bin': Buffer.from([0xff, 0x4a, 0x6f, 0]),
  'secret.txt': 'Jones',
};

async function start() {
  const requests: URLSearchParams[] = [];
  const { server } = await ServedFolder.start(FILES, {
    onRequest: ({ url }) => requests.push(new URLSearchParams(url.split('?')[1])),
  });
  const name = await sluice.server({ url: server.url, files: 'team/' });
  const search = (columns: string, args: string, parameters?: unknown[]) =>
    sluice.query(`SELECT ${columns} FROM ryft_search('${name}', ${args})`, parameters);
  return { name, search, requests, url: server.url };
}

it('gives each match of each term, with its place', async () => {
  const { search, requests } = await start();
  expect(
    await search(
      '*',
      "'jones', ARRAY['met'], files => 'notes.txt', fuzziness => 1, surrounding => 2, nodes => 4",
    ),
  ).toEqual([
    ['jones', 'Jones m', 'team/notes.txt', '0', '7', '0', 'node-1'],
    ['jones', 't Janes\ns', 'team/notes.txt', '8', '9', '1', 'node-1'],
    ['met', 's met J', 'team/notes.txt', '4', '7', '0', 'node-1'],
  ]);
  expect(requests.at(-1)?.get('nodes')).toBe('4');
  expect(await search('data', "'jones', files => 'notes.txt', case_sensitive => true")).toEqual([]);
  expect(await search('data', "'j.nes', files => '*.txt', mode => 'pcre2'")).toEqual([['Jones'], ['Janes']]);
  expect(await search('data', `'"hi") OR ("x', files => '*.txt', surrounding => 'line'`)).toEqual([
    [expect.stringContaining('say "hi"')],
  ]);
});

it('finds a term that lacks a letter by edit distance, and not by Hamming distance', async () => {
  const { search } = await start();
  const found = (mode: string) =>
    search('data', `'Jones mt Janes', files => 'notes.txt', fuzziness => 1, mode => '${mode}'`);
  expect([await found('fhs'), await found('feds')]).toEqual([[], [['Jones met Janes']]]);
});

it.each([
  ["'jo', files => '*.bin', surrounding => 1", '\ufffdJo\ufffd'],
  ["'jo', files => '*.bin', surrounding => 1, format => 'raw'", '\\xff4a6f00'],
  ["'jo', files => '*.bin', format => 'null'", null],
  ["'jones', files => '*.xml', format => 'xml', fields => 'N,-id'", '{"N": "9007199254740993", "-id": "7"}'],
  ["'jones', files => '*.json', format => 'json', fields => 'n'", '{"n": 9007199254740993}'],
  ["'jones', files => '*.csv', format => 'csv', delimiter => ';'", '{"1": "Jones", "2": "5"}'],
  [`query => '(RECORD.Name CONTAINS "jones")', files => '*.xml'`, FILES['team/a.xml']],
])('gives the data of (%s)', async (args, data) => {
  expect(await (await start()).search('data', args)).toEqual([[data]]);
});

it('takes parameters, a limit and a view, and counts without fetching', async () => {
  const { name, url } = await start();
  const bound = 'SELECT data FROM ryft_search($1, $2::text[], files => $3, fuzziness => $4) LIMIT 1';
  expect(await sluice.column(bound, [name, ['jones'], '*.txt', 1])).toEqual(['Jones']);
  await sluice.query(
    `CREATE VIEW counts AS SELECT * FROM ryft_count('${name}', 'nes', 'zebra', files => 'a.csv, notes.txt')`,
  );
  expect(await sluice.query('SELECT * FROM counts ORDER BY 1')).toEqual([
    ['nes', '3'],
    ['zebra', '0'],
  ]);

  await sluice.query(`CREATE TABLE kept AS SELECT data FROM ryft_search('${name}', 'met')`);
  await sluice.query(`INSERT INTO kept SELECT data FROM ryft_search('${name}', 'say')`);
  expect(await sluice.column('SELECT data FROM kept ORDER BY 1')).toEqual(['met', 'say']);

  const failing = await faultyProxy(
    url,
    faultOn(/^GET \/count/, (reply) => reply.replace('"stats"', '"errors":["node down"],"stats"')),
  );
  await expect(
    sluice.query(`SELECT * FROM ryft_count('${await sluice.server({ url: failing })}', 'a', files => '*')`),
  ).rejects.toThrow('node down');
});

it('needs USAGE, and keeps others than the administrator beneath the root', async () => {
  const { name, url } = await start();
  await sluice.query("CREATE ROLE ann LOGIN PASSWORD 'pw'");
  const ann = await sluice.running().connect({ user: 'ann', password: 'pw' });
  const files = (args: string) =>
    rowsOf(ann, `SELECT DISTINCT file FROM ryft_search('${name}', 'jones', ${args})`);
  await expect(files("files => '*.txt'")).rejects.toThrow(`permission denied for foreign server ${name}`);
  await sluice.query(
    `CREATE VIEW lent AS SELECT file FROM ryft_search('${name}', 'met'); GRANT SELECT ON lent TO ann`,
  );
  expect(await rowsOf(ann, 'SELECT * FROM lent')).toEqual([['team/notes.txt']]);

  await sluice.query(`GRANT USAGE ON FOREIGN SERVER ${name} TO ann`);
  expect(await files("files => '*.txt'")).toEqual([['team/notes.txt']]);
  for (const args of [
    "files => '../secret.txt'",
    "files => '/secret.txt'",
    "files => 'a.xml,/secret.txt'",
    `url => '${url}'`,
  ]) {
    await expect(files(args), args).rejects.toMatchObject({ code: '42501' });
  }
});

it('refuses wrong arguments', async () => {
  const { search } = await start();
  const refusals = {
    "files => '*'": /either search terms or a query/,
    "'a', query => 'b'": /either search terms or a query/,
    "'a', fuzzyness => 1": /did you mean "fuzziness"/,
    "'a', surrounding => 'page'": /"surrounding" must be "line" or/,
    "'a', fields => 'n'": /needs the format/,
    "'a', files => ARRAY['a', 'b']": /takes one value/,
    "lower('a')": /must be a literal or a parameter/,
    NULL: /not NULL/,
    "query => '(RECORD.a = 1)'": /failed to decompose query/,
    "'a', files => 'none.txt'": /"team\/none.txt" does not exist/,
  };
  for (const [args, message] of Object.entries(refusals))
    await expect(search('*', args), args).rejects.toThrow(message);
  await expect(sluice.query("SELECT * FROM ryft_search('nowhere', 'a')")).rejects.toThrow(
    'server "nowhere" does not exist',
  );
});

describe('the query builder', () => {
  const raw = ryft.rawText().contains;

  it('writes queries that find what they say', async () => {
    const { search } = await start();
    const line = FILES['team/notes.txt'].split('\n')[0];
    const cases = [
      [raw('"hi") OR ("'), '*.txt', '"hi") OR ("'],
      [raw(ryft.exact(['Ja', 2, 's'], { width: 1 })), '*.txt', ' Janes\n'],
      [raw(ryft.hamming('mat', 1, { caseSensitive: true })), '*.txt', 'met'],
      [raw(ryft.edit('Jaanes', 1, { reduce: true })), '*.txt', 'Janes'],
      [raw(ryft.regex('"\\w+\\"\\)')), '*.txt', '"hi")'],
      [raw(ryft.date(['2015-03-01', '2015-03-15', '(]'], 'MM/dd/yyyy')), '*.log', '03/15/2015'],
      [raw(ryft.time(['>', '09:15:00.25'], 'HH:MM:SS:ss')), '*.log', '09:15:00:50'],
      [raw(ryft.number(['<', 0])), '*.log', '-7'],
      [raw(ryft.currency(['=', -1234.5], '€', { separator: '.', decimal: ',' })), '*.log', '(€1.234,50)'],
      [raw(ryft.ipv4(['=', '012.0.0.1'], { octal: true })), '*.log', '10.0.0.1'],
      [raw(ryft.ipv6(['<>', '::2'])), '*.log', '::1'],
      [
        ryft.and(
          raw(ryft.exact('met', { width: 'line' })),
          ryft.inOnePass(raw(ryft.exact('Janes', { width: 'line' }))),
        ),
        '*.txt',
        line,
      ],
      [ryft.and(ryft.filesMatching(raw('met')), ryft.or(raw('say'), raw('zebra'))), '*.txt', 'say'],
      [
        ryft.xor(ryft.jsonRecord('tags', '[]', 'k').contains('x'), ryft.record('name').notContains('Jones')),
        '*.json',
        '{"name"',
      ],
      [
        ryft.and(ryft.xmlRecord('rec', 'Name').notEquals('Jones'), ryft.record().contains('and')),
        '*.xml',
        '<rec',
      ],
      [ryft.csvColumn(2, ';').equals('5'), '*.csv', 'Jones;5'],
    ] as const;
    for (const [query, files, data] of cases) {
      const text = ryft.format(query);
      expect(await search('data', 'query => $1, files => $2', [text, files]), text).toEqual([
        [expect.stringContaining(data)],
      ]);
    }
  });

  it('refuses a bound that is none', () => {
    expect(() => ryft.date(['=', '2015-03-15) OR ('])).toThrow('cannot hold');
    expect(() => ryft.number(['=', NaN])).toThrow('is not a value');
  });
});
