import { mkdir, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { FIXTURE_COLUMNS } from '../../../src/conformance/fixture.js';
import type { TextRow } from '../../../src/types/row-batch.js';
import { byUrl, describeConformance, inSoakOnly, networkOf } from '../../support/conformance.js';
import { manualPage, redirected } from '../../support/manual.js';
import { cuttingRelay, httpRelay, serveForTest } from '../../support/relays.js';
import { writeFiles } from '../../support/slot-tables.js';
import { startSluice } from '../../support/sluice.js';
import { storeTables } from '../../support/store-tables.js';
import { pythonWebServer, serveFiles, startFakeGcs } from './servers.js';
import { STORE_FILES } from './store-contract.js';

const rss = (items: string, head = '') => `<rss><channel>${head}${items}</channel></rss>`;
const FEEDS = {
  'news.xml': rss(
    `<item><guid>1</guid><title><![CDATA[A & B]]></title><link>http://example.com/1</link><category>x</category>
    <pubDate>Fri, 26 Feb 2016 01:52:03 EST</pubDate></item>`,
    '<atom:link rel="next" href="older.xml"/>',
  ),
  'older.xml': Buffer.from(
    `<?xml version="1.0" encoding="ISO-8859-1"?><feed><entry><id>2</id><title>café</title><link href="http://example.com/2"/>
    <author><name>Ann</name></author><updated>2016-01-01T00:00:00+01:00</updated></entry></feed>`,
    'latin1',
  ),
};
const transfer = (type: string, period: string, made = '20160227_000000_9') =>
  `dcm_account1_${type}_${period}_${made}.csv.gz`;
const events = (n: number) => gzipSync(`Event Time,User ID,N\n1456448523000001,0,${n}\n`);
const TRANSFERS = {
  [transfer('click', '2016022601')]: events(1),
  [transfer('click', '2016022601', '20160227_000000_10')]: events(2),
  [transfer('click', '2016022602')]: events(3),
  [transfer('activity', '20160313')]: events(4),
  [transfer('match_table_ads', '20160225')]: gzipSync('N\n5\n'),
  [transfer('match_table_ads', '20160226')]: gzipSync('N\n6\n'),
  'notes.csv': 'N\n7\n',
};

const [sluice, web, gcs] = await Promise.all([
  startSluice(),
  serveFiles({ ...STORE_FILES, ...FEEDS }, pythonWebServer),
  startFakeGcs(TRANSFERS),
]);
afterAll(() => Promise.all([sluice.stop(), web.stop(), gcs.stop()]));

const skip = {
  'writes every value': 'read-only',
  'rollback sends nothing': 'read-only',
  'sees own pending rows': 'read-only',
  'fault: lost reply to a write': 'read-only',
};
const subject = { query: sluice.query, pruningColumn: { name: '_slot', type: 'text' }, predicates: 3, skip };
const csv = (columns: readonly { name: string }[], rows: readonly TextRow[]) =>
  [columns.map(({ name }) => name), ...rows]
    .map(
      (row) => `${row.map((value) => (value === null ? '' : `"${value.replaceAll('"', '""')}"`)).join()}\n`,
    )
    .join('');

describe('http', () => {
  const { table, rows, insert } = storeTables(sluice, 'http', { url: web.url });

  describeConformance('http', {
    ...subject,
    network: inSoakOnly(networkOf(sluice, 'http', byUrl('url'))),
    newPlace(path) {
      const all: TextRow[] = [];
      return {
        connector: 'http',
        options: { url: web.url, path },
        load: (columns, rows) => writeFiles(web.root, { [`${path}/${rows[0][0]}.csv`]: csv(columns, rows) }),
        oneFile: {
          connector: 'http',
          options: { url: web.url, path: `${path}.csv` },
          load(columns, rows) {
            all.push(...rows);
            return writeFiles(web.root, { [`${path}.csv`]: csv(columns, all) });
          },
        },
      };
    },
  });

  test('reads a URL, and the folders of an index that a predicate allows', async () => {
    expect(await rows({ url: `${web.url}/one.csv?key=1` }, '_slot text, n int')).toEqual([['one.csv', '1']]);
    expect(await rows({ path: 'odd' })).toHaveLength(4);
    const { url, requests } = await httpRelay(web.port);
    expect(
      await sluice.query(`SELECT n FROM ${await table({ url, path: 'parts/' }, 'n int, k int')} WHERE k = 2`),
    ).toEqual([['2']]);
    expect(requests.map((each) => each.url).join()).not.toMatch(/k%3D[13]/);
  });

  test('a missing file, a cut body and a write are errors', async () => {
    await expect(rows({ path: 'nowhere.csv' })).rejects.toMatchObject({ code: '58P01' });
    const url = `http://127.0.0.1:${await cuttingRelay(web.port, 100_000)}`;
    await expect(rows({ url, path: 'large.csv' })).rejects.toMatchObject({ code: '08006' });
    await expect(insert({ path: 'one.csv' }, 1)).rejects.toMatchObject({ code: '0A000' });
  });

  test('follows the pages of an index, and takes no login page for an empty one', async () => {
    const url = await serveForTest(({ url }, reply) => {
      if (url === '/shut/') return void reply.writeHead(302, { location: '/login/' }).end();
      if (!/\/(\?2)?$/.test(url!))
        return void reply.setHeader('content-type', 'application/json').end(`{"n": ${url!.at(-1)}}`);
      reply
        .setHeader('content-type', 'text/html')
        .end(url === '/' ? '<a href=1>1</a><a rel=next href="?2">' : "<a href='2'>");
    });
    expect(await rows({ url })).toEqual([['1'], ['2']]);
    await expect(rows({ url: `${url}/shut/` })).rejects.toMatchObject({ code: '42809' });
  });

  test('sends its login to its own origin only, and to another host not unasked', async () => {
    const other = await httpRelay(web.port);
    const url = await serveForTest(({ headers }, reply) => {
      const isKnown = ['Bearer pass', `Basic ${btoa('ann:pass')}`].includes(headers.authorization!);
      reply
        .writeHead(isKnown ? 302 : 401, {
          location: `${other.url.replace('127.0.0.1', 'localhost')}/one.csv`,
        })
        .end();
    });
    const place = { url, path: 'a.csv' };
    await expect(rows({ ...place, token: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
    await expect(rows({ ...place, token: 'pass' })).rejects.toThrow('to another host');
    expect(await rows({ ...place, user: 'ann', password: 'pass', redirects: 'any' })).toEqual([['1']]);
    expect(other.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });
});

describe('rss', () => {
  const { table, rows } = storeTables(sluice, 'rss', { url: web.url });

  describeConformance('rss', {
    ...subject,
    columns: [{ name: 'title', type: 'text', values: ['AT&T', '<b>', '日本語', ''] }],
    predicates: 1,
    network: inSoakOnly(networkOf(sluice, 'http', byUrl('url'))),
    skip: { ...skip, 'selective filter moves less': 'a feed comes whole' },
    newPlace(path) {
      let items = '';
      const title = (text: string | null) => (text === null ? '' : `<title><![CDATA[${text}]]></title>`);
      return {
        connector: 'rss',
        options: { url: web.url, path },
        load(_, rows) {
          items += rows.map(([id, text]) => `<item><guid>${id}</guid>${title(text)}</item>`).join('');
          return writeFiles(web.root, { [path]: rss(items) });
        },
      };
    },
  });

  test('reads RSS and Atom, page after page', async () => {
    const name = await table({ url: `${web.url}/news.xml` }, '');
    expect(
      await sluice.query(
        `SELECT title, link, author, categories, published FROM ${name} WHERE published = _slot_date ORDER BY id`,
      ),
    ).toEqual([
      ['A & B', 'http://example.com/1', null, '{x}', '2016-02-26 06:52:03+00'],
      ['café', 'http://example.com/2', 'Ann', '{}', '2015-12-31 23:00:00+00'],
    ]);
    await expect(rows({ path: 'one.csv' })).rejects.toThrow('is no RSS or Atom feed');
  });

  test("the manual's connector loads as a plugin", async () => {
    const project = join(web.home, 'project');
    await mkdir(project);
    await writeFiles(project, { 'feed.mjs': manualPage('writing-a-connector.md').files['feed.mjs'] });
    await symlink(resolve('node_modules'), join(web.home, 'node_modules'));
    await mkdir(join(project, 'node_modules'));
    await symlink(resolve('.'), join(project, 'node_modules/sluice-sql'));
    const extended = await startSluice({ args: ['--plugin', join(project, 'feed.mjs')] });
    onTestFinished(extended.stop);
    const feed = storeTables(extended, 'feed', { url: `${web.url}/news.xml` });
    expect(await feed.rows({}, 'title text, _slot_date timestamptz')).toEqual([
      ['A & B', '2016-02-26 06:52:03+00'],
    ]);
  });
});

describe('doubleclick', () => {
  const { table, rows } = storeTables(sluice, 'doubleclick', gcs.options);

  describeConformance('doubleclick', {
    ...subject,
    columns: FIXTURE_COLUMNS.slice(0, 3),
    network: inSoakOnly(networkOf(sluice, 'http', byUrl('endpoint'))),
    newPlace: (path) => ({
      connector: 'doubleclick',
      options: { ...gcs.options, path, types: 'impression' },
      async load(columns, rows) {
        const name = `${path}/${transfer('impression', `20${rows[0][0]!.padStart(2, '0')}010100`)}`;
        await fetch(`${gcs.url}/upload/storage/v1/b/data/o?uploadType=media&name=${name}`, {
          method: 'POST',
          body: gzipSync(csv(columns, rows)),
        });
      },
    }),
  });

  test('reads the newest correction of each period, with Event Time as a timestamp', async () => {
    expect(
      await sluice.query(
        `SELECT n, event_time, _slot_date FROM ${await table({ types: 'click' }, '')} ORDER BY n`,
      ),
    ).toEqual([
      ['2', '2016-02-26 01:02:03.000001+00', '2016-02-26 01:00:00+00'],
      ['3', '2016-02-26 01:02:03.000001+00', '2016-02-26 02:00:00+00'],
    ]);
  });

  test("dates days in the account's zone, and reads a match table's newest", async () => {
    const options = {
      types: 'activity, match_table_ads',
      latest_only: 'true',
      time_zone: 'America/New_York',
    };
    expect(await rows(options, 'n int, event_time bigint, _slot_date timestamptz')).toEqual([
      ['4', '1456448523000001', '2016-03-13 05:00:00+00'],
      ['6', null, '2016-02-26 05:00:00+00'],
    ]);
    await expect(rows({ types: 'clicks' })).rejects.toThrow('option "types" must list');
  });
});

describe("the manual's examples give the rows that they show", () => {
  test.each(['connectors/http.md', 'connectors/rss.md'])('%s', async (name) => {
    const page = manualPage(name);
    await writeFiles(web.root, page.files);
    await page.expectShownRows(redirected(sluice.query, { url: web.url }));
  });

  test('connectors/doubleclick.md', async () => {
    const page = manualPage('connectors/doubleclick.md');
    for (const [name, text] of Object.entries(page.files))
      await fetch(`${gcs.url}/upload/storage/v1/b/data/o?uploadType=media&name=manual/${name}`, {
        method: 'POST',
        body: gzipSync(text),
      });
    await page.expectShownRows(
      redirected(sluice.query, { ...gcs.options, path: 'manual', credentials: undefined }),
    );
  });
});
