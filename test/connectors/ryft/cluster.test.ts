import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createRyftConnector } from '../../../src/connectors/ryft/ryft-connector.js';
import { columnsOf, directTable } from './direct-table.js';
import { faultOn, faultyProxy } from './faulty-proxy.js';
import { threeNodes } from './three-nodes.js';
import { useSluice } from './use-sluice.js';

const sluice = useSluice();
const COLUMNS = 'name text, _host text';
const holding = (...names: string[]) => ({
  'a.json': names.map((name) => JSON.stringify({ name })).join('\n'),
});
const placed = async (table: string, filter = 'true') =>
  (await sluice.column(`SELECT name || '@' || _host FROM ${table} WHERE ${filter} ORDER BY 1`)).join(' ');

it('routes by first letter, fans out, and fails only the queries that need a dead node', async () => {
  const { nodes, urls, searched } = await threeNodes();
  const rule = { partitioner: 'first_letter', partition_column: 'name', partitions: 'a-h=1; i-p=2; *=3' };
  const table = await sluice.table(COLUMNS, { url: urls.join(';'), files: 'people/*.json', ...rule });
  await sluice.query(`INSERT INTO ${table} (name) VALUES ('Ann'), ('bo'), ('Kim'), ('Zoe')`);

  expect([await placed(table), searched()]).toEqual(['Ann@n1 Kim@n2 Zoe@n3 bo@n1', ['n1', 'n2', 'n3']]);
  expect([await placed(table, "name = 'Kim'"), searched()]).toEqual(['Kim@n2', ['n2']]);
  expect([await placed(table, "name ILIKE 'B%' OR name IN ('Zoe')"), searched()]).toEqual([
    'Zoe@n3 bo@n1',
    ['n1', 'n3'],
  ]);
  expect([await placed(table, "name LIKE '%o'"), searched()]).toEqual(['bo@n1', ['n1', 'n2', 'n3']]);

  await nodes[2].server.close();
  expect(await placed(table, "name = 'Kim'")).toBe('Kim@n2');
  await expect(placed(table)).rejects.toThrow(`could not connect to ${urls[2]}`);
});

it("lets a table's rule outrank its server's", async () => {
  const { urls, searched } = await threeNodes();
  const rule = { partitioner: 'value', partition_column: 'name', partitions: 'x=3; y=2' };
  const server = await sluice.server({ url: urls.join(';'), ...rule });
  const inheriting = await sluice.table(COLUMNS, { server, files: '*.json' });
  await sluice.query(`INSERT INTO ${inheriting} (name) VALUES ('x'), ('y')`);
  expect([await placed(inheriting, "name = 'x'"), searched()]).toEqual(['x@n3', ['n3']]);
  await expect(sluice.query(`INSERT INTO ${inheriting} (name) VALUES ('x'), ('z')`)).rejects.toThrow(
    'no partition takes "z"',
  );
  expect(await placed(inheriting)).toBe('x@n3 y@n2');

  const own = await sluice.table(COLUMNS, { server, files: 'one.xml', partitioner: 'round_robin' });
  await sluice.query(`INSERT INTO ${own} (name) VALUES ('z'), ('z'), ('z')`);
  expect(await placed(own)).toBe('z@n1 z@n2 z@n3');
});

it("takes a plugin's partitioner", async () => {
  const { urls, fileCounts, searched } = await threeNodes();
  const connector = createRyftConnector({
    partitioners: {
      last: ({ shards }) => ({ route: () => [shards.length - 1], place: () => shards.length - 1 }),
    },
  });
  const table = directTable(
    { url: urls.join(';'), files: '*.xml', partitioner: 'last' },
    columnsOf({ n: 'int4' }),
    connector,
  );
  await table.insert([['1']]);
  expect([await table.scan(), fileCounts(), searched()]).toEqual([[['1']], [0, 0, 1], ['n3']]);
});

it('reads a file that several nodes hold once, and namesakes that differ each', async () => {
  const { urls } = await threeNodes(holding('a'), holding('a'), holding('b'));
  const url = [...urls, urls[2]].join(';');
  expect(await placed(await sluice.table(COLUMNS, { url, files: '*.json' }))).toBe('a@n1 b@n3');
  const server = await sluice.server({ url, files: '*.json' });
  expect(await sluice.column(`SELECT matches FROM ryft_count('${server}', 'name')`)).toEqual(['2']);
  expect(await sluice.column(`SELECT host FROM ryft_search('${server}', 'name') ORDER BY 1`)).toEqual([
    'n1',
    'n3',
  ]);
});

it('takes a commit back from all nodes if one refuses it', async () => {
  const { urls, fileCounts } = await threeNodes();
  const refusing = await faultyProxy(urls[2], faultOn(/rename/, 'refuse', Infinity));
  const table = await sluice.table(COLUMNS, {
    url: `${urls[0]};${urls[1]};${refusing}`,
    files: '*.json',
    partitioner: 'round_robin',
    retries: '0',
  });
  await expect(sluice.query(`INSERT INTO ${table} (name) VALUES ('a'), ('b'), ('c')`)).rejects.toThrow(
    'disk on fire',
  );
  expect(fileCounts()).toEqual([0, 0, 0]);
});

describe('replicas', () => {
  it('are all written, and the preferred one is read until it is gone', async () => {
    const { nodes, urls, fileCounts } = await threeNodes();
    const table = await sluice.table(COLUMNS, {
      url: urls.join('|'),
      files: '*.json',
      preferred_node: urls[1],
    });
    await sluice.query(`INSERT INTO ${table} (name) VALUES ('a')`);
    expect([fileCounts(), await placed(table)]).toEqual([[1, 1, 1], 'a@n2']);
    await nodes[1].server.close();
    expect(await placed(table)).toBe('a@n1');
    await Promise.all([nodes[0].server.close(), nodes[2].server.close()]);
    await expect(placed(table)).rejects.toThrow('could not connect');
  });

  it('take over in the middle of a reply, and no row comes twice', async () => {
    const { urls } = await threeNodes(holding('a', 'b'), holding('a', 'b'));
    const firstRecord = (reply: string) => reply.split('\n').slice(0, 2).join('\n') + '\n';
    const url = `${await faultyProxy(urls[0], faultOn(/search|count/, firstRecord))}|${urls[1]}`;
    expect(await placed(await sluice.table(COLUMNS, { url, files: '*.json' }))).toBe('a@n1 b@n2');
  });
});

describe('Consul, which is a fake here,', () => {
  async function fakeConsul(
    urls: string[],
    tags: string[][],
    partitions: Record<string, string>,
    { folder = 'partitions', datacenter = null as string | null } = {},
  ): Promise<string> {
    const services = urls.map((url, index) => ({
      Node: `n${index + 1}`,
      Address: '127.0.0.1',
      ServiceAddress: '',
      ServicePort: Number(new URL(url).port),
      ServiceTags: tags[index],
    }));
    const keys = Object.entries(partitions).map(([mask, value]) => ({
      Key: `${folder}/${encodeURIComponent(mask)}`,
      Value: btoa(value),
    }));
    const consul = http.createServer(({ url = '', headers }, response) => {
      const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
      const lists = {
        '/v1/catalog/service/ryft-rest-api': services,
        [`/v1/kv/${folder}/`]: searchParams.has('recurse') ? keys : [],
      };
      const list = (searchParams.get('dc') === datacenter && lists[pathname]) || [];
      response
        .writeHead(headers['x-consul-token'] !== 'token' ? 403 : list.length > 0 ? 200 : 404)
        .end(JSON.stringify(list));
    });
    await once(consul.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void consul.close().closeAllConnections());
    return `http://127.0.0.1:${(consul.address() as AddressInfo).port}`;
  }

  it("is asked about the table's datacenter, and for the partitions of its cluster tag", async () => {
    const { urls } = await threeNodes(holding('a'), holding('b'), holding('c'));
    const place = { folder: 'ann/partitions', datacenter: 'far' };
    const consul_url = await fakeConsul(urls, [['west'], ['east'], ['north']], { '*.json': 'east' }, place);
    const placedWith = async (options: object) =>
      placed(await sluice.table(COLUMNS, { consul_url, consul_token: 'token', files: '*.json', ...options }));
    expect(await placedWith({ consul_datacenter: 'far', cluster_tag: 'ann' })).toBe('b@n2');
    expect(await placedWith({ consul_datacenter: 'far' })).toBe('a@n1 b@n2 c@n3');
    await expect(placedWith({})).rejects.toThrow('Consul knows no node');
  });

  it('names the nodes, and its partition tags choose among them', async () => {
    const { nodes, urls, searched } = await threeNodes(
      { 'b.xml': '<rec><name>x</name></rec>' },
      holding('a'),
      holding('a'),
    );
    const consul_url = await fakeConsul(urls, [['west'], ['east'], ['east']], {
      '*.json': 'east',
      '*.csv': 'north',
    });
    const tableOf = (files: string, consul_token = 'token') =>
      sluice.table(COLUMNS, { consul_url, consul_token, files, preferred_node: 'n3' });
    const [tagged, untagged] = [await tableOf('*.json'), await tableOf('*.xml')];
    expect([await placed(tagged), searched()]).toEqual(['a@n3', ['n3']]);
    expect(await placed(untagged)).toBe('x@n1');
    await expect(placed(await tableOf('*.csv'))).rejects.toThrow('Consul knows no node with the tag "north"');
    await expect(placed(await tableOf('*.json', 'wrong'))).rejects.toThrow('status 403');

    await nodes[2].server.close();
    expect(await placed(tagged)).toBe('a@n2');
    await expect(placed(untagged)).rejects.toThrow('could not connect');
  });
});
