import type { IncomingMessage, RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { serveForTest } from '../support/relays.js';
import { startSluice } from '../support/sluice.js';
import { storeTables } from '../support/store-tables.js';

const sluice = await startSluice();
afterAll(sluice.stop);

const SECRET = 'hush-hush';
const [s3, gcs, hdfs, http, rss] = [
  storeTables(sluice, 's3', {
    bucket: 'data',
    access_key_id: 'AKIADUMMY',
    secret_access_key: 'dummy',
    session_token: SECRET,
  }),
  storeTables(sluice, 'gcs', {
    bucket: 'data',
    client_id: 'id',
    client_secret: SECRET,
    refresh_token: SECRET,
  }),
  storeTables(sluice, 'hdfs', { delegation_token: SECRET }),
  storeTables(sluice, 'http', { token: SECRET }),
  storeTables(sluice, 'rss', { token: SECRET }),
];
const FEED = '<rss><channel><item><title>a</title></item></channel></rss>';
const ONE_FILE = { FileStatus: [{ pathSuffix: '', type: 'FILE', length: 4, modificationTime: 0 }] };
const BATCH = JSON.stringify({ DirectoryListing: { partialListing: { FileStatuses: ONE_FILE } } });
const remoteException = (exception: string) => JSON.stringify({ RemoteException: { exception } });
const operationOf = ({ url }: IncomingMessage) => /op=(\w+)/.exec(url!)![1];

describe('credentials follow no redirect', () => {
  /** A server under another name, which notes all that it is sent. */
  async function otherHost(body = 'n\n1\n') {
    const heard: string[] = [];
    const url = await serveForTest(async (request, reply) => {
      heard.push(JSON.stringify([request.url, request.headers, await text(request)]));
      reply.end(body);
    });
    return { url: url.replace('127.0.0.1', 'localhost'), heard };
  }

  /** Redirects only what carries a login, so that a test cannot pass for lack of one. */
  function redirecting(status: number, location: string, rest: RequestListener = (_, reply) => reply.end()) {
    return serveForTest(async (request, reply) => {
      const isLogin = request.headers.authorization ?? (await text(request)).includes(SECRET);
      if (isLogin) reply.writeHead(status, { location }).end();
      else rest(request, reply);
    });
  }

  test.each([301, 302, 307])('s3 and gcs refuse a %i', async (status) => {
    const other = await otherHost();
    const endpoint = await redirecting(status, other.url);
    const token_url = await serveForTest((_, reply) => reply.end(`{"access_token": "${SECRET}"}`));
    const refused = `(HTTP ${status})`;
    await expect(s3.rows({ endpoint })).rejects.toThrow(refused);
    await expect(gcs.rows({ endpoint, token_url })).rejects.toThrow(refused);
    await expect(gcs.rows({ endpoint, token_url: endpoint })).rejects.toThrow(refused);
    expect(other.heard).toEqual([]);
  });

  test.each([
    ['http', http, 'n\n1\n', 'n int'],
    ['rss', rss, FEED, 'title text'],
  ])('%s goes only if it may, and without its login or its query', async (_, { rows }, body, columns) => {
    const other = await otherHost(body);
    const url = `${await redirecting(307, `${other.url}/b.csv`)}/a.csv?key=${SECRET}`;
    await expect(rows({ url }, columns)).rejects.toThrow('to another host');
    expect(other.heard).toEqual([]);
    for (const login of [{}, { user: 'ann', password: SECRET }])
      expect(await rows({ url, redirects: 'any', ...login }, columns)).toHaveLength(1);
    expect(other.heard.join()).not.toMatch(new RegExp(`${SECRET}|authorization`));
  });

  test("nor a feed's link to its next page", async () => {
    const other = await otherHost(FEED);
    const url = await serveForTest((_, reply) =>
      reply.end(`<feed><link rel="next" href="${other.url}"/></feed>`),
    );
    await expect(rss.rows({ url }, 'title text')).rejects.toThrow('to another host');
    expect(await rss.rows({ url, redirects: 'any' }, 'title text')).toEqual([['a']]);
    expect(other.heard.join()).not.toContain(SECRET);
  });

  test("hdfs adds no token to a data node's address", async () => {
    const other = await otherHost();
    const url = await serveForTest((request, reply) => {
      if (!request.url!.includes(SECRET)) reply.writeHead(401).end();
      else if (operationOf(request) === 'OPEN') reply.writeHead(307, { location: other.url }).end();
      else reply.end(BATCH);
    });
    expect(await hdfs.rows({ url, path: 'a.csv' })).toEqual([['1']]);
    expect(other.heard.join()).not.toContain(SECRET);
  });
});

describe('a web server', () => {
  test('gets the pause that it asks for, and no second request if that is long', async () => {
    const times: number[] = [];
    const url = await serveForTest(({ url }, reply) => {
      if (times.push(Date.now()) === 2) reply.end(FEED);
      else reply.writeHead(429, { 'retry-after': url!.slice(1) }).end();
    });
    expect(await rss.rows({ url: `${url}/1` }, 'title text')).toEqual([['a']]);
    expect(times[1] - times[0]).toBeGreaterThan(900);
    await expect(rss.rows({ url: `${url}/3600` }, 'title text')).rejects.toThrow('HTTP 429');
    expect(times).toHaveLength(3);
  });

  test('may pack its index, and name the next page among other relations', async () => {
    const url = await serveForTest(({ url }, reply) => {
      if (url!.endsWith('.csv')) return void reply.end(`n\n${url![1]}\n`);
      if (url === '/') reply.setHeader('link', '<?0>; rel=next-archive, <?2>; title="a, b"; rel="last next"');
      reply.writeHead(200, { 'content-type': 'text/html', 'content-encoding': 'gzip' });
      reply.end(gzipSync(`<a href="${url!.slice(2) || 1}.csv">`));
    });
    expect(await http.rows({ url })).toEqual([['1'], ['2']]);
  });

  test.each([202, 206])('gives no file with status %i', async (status) => {
    const url = await serveForTest((_, reply) => reply.writeHead(status).end('n\n1\n'));
    await expect(http.rows({ url, path: 'a.csv' })).rejects.toThrow(`HTTP ${status}`);
  });
});

describe('WebHDFS', () => {
  test('is listed at once where it knows no batches', async () => {
    const url = await serveForTest((request, reply) => {
      const operation = operationOf(request);
      if (operation === 'LISTSTATUS_BATCH')
        reply.writeHead(400).end(remoteException('IllegalArgumentException'));
      else reply.end(operation === 'OPEN' ? 'n\n1\n' : JSON.stringify({ FileStatuses: ONE_FILE }));
    });
    expect(await hdfs.rows({ url, path: 'a.csv' })).toEqual([['1']]);
  });

  test.each([
    ['StandbyException', '08001'],
    ['AccessControlException', '42501'],
    ['IOException', '58030'],
  ])('means by 403 with %s the SQLSTATE %s', async (exception, code) => {
    const url = await serveForTest((_, reply) => reply.writeHead(403).end(remoteException(exception)));
    await expect(hdfs.rows({ url })).rejects.toMatchObject({ code });
  });

  test('fails a write whose rename says false', async () => {
    const dataNode = await serveForTest((request, reply) => request.resume().on('end', () => reply.end()));
    const url = await serveForTest((request, reply) => {
      const operation = operationOf(request);
      if (operation === 'CREATE') reply.writeHead(307, { location: dataNode }).end();
      else reply.end(operation === 'LISTSTATUS_BATCH' ? BATCH : '{"boolean": false}');
    });
    await expect(hdfs.insert({ url, path: 'a.csv', save_mode: 'overwrite' }, 1)).rejects.toThrow(
      'could not rename',
    );
  });
});

describe('a put that replaces an object', () => {
  /** The answers to the puts, in turn. 0 loses the reply. */
  function bucket(...statuses: number[]) {
    return serveForTest(async (request, reply) => {
      await text(request);
      if (request.url!.includes('list-type')) return void reply.end('<ListBucketResult/>');
      if (request.method !== 'PUT') return void reply.setHeader('etag', '"1"').end('n\n1\n');
      const status = statuses.shift();
      if (!status) reply.destroy();
      else reply.writeHead(status).end(status === 404 ? '<Error><Code>NoSuchKey</Code></Error>' : '');
    });
  }

  test.each([
    ['can be run again if the object is gone', [404], '40001'],
    ['can be run again if another writer came first while the store was busy', [503, 412], '40001'],
    ['is in doubt if its reply is lost, and another writer has followed', [0, 412], '08007'],
  ])('%s', async (_, statuses, code) => {
    const endpoint = await bucket(...statuses);
    await expect(s3.insert({ endpoint, path: 'a.csv' }, 2)).rejects.toMatchObject({ code });
  });
});
