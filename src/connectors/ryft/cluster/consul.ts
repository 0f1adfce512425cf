import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { bytesOf, parseReply, unexpectedReply } from '../client/reply-body.js';
import type { Parameters, Transport } from '../client/transport.js';
import type { RyftOptions } from '../ryft-options.js';
import { globMatches, WILDCARD } from '../sources/file-pattern.js';
import type { Member } from './shard.js';

const SERVICE = 'ryft-rest-api';
const DEFAULT_PORT = 8765;

interface Service {
  readonly Node: string;
  readonly Address: string;
  readonly ServiceAddress?: string;
  readonly ServicePort?: number;
  readonly ServiceTags?: readonly string[] | null;
}

interface KeyValue {
  readonly Key: string;
  readonly Value: string | null;
}

/**
 * The nodes that may hold files of `patterns`, grouped into replicas. Where partition masks cover them all, each of
 * their tags is a group; otherwise every node is its own. Health is ignored: a node that is down must fail the query.
 */
export async function discoverMembers(
  transport: Transport,
  consulUrl: string,
  options: RyftOptions,
  patterns: readonly string[],
): Promise<Member[][]> {
  const ask = async <Item>(path: string, parameters?: Parameters): Promise<Item[]> => {
    const reply = await transport.send(consulUrl, {
      method: 'GET',
      path,
      parameters: { dc: options.consul_datacenter, ...parameters },
      headers: options.consul_token === undefined ? {} : { 'x-consul-token': options.consul_token },
    });
    return listOf(consulUrl, reply.status, (await bytesOf(reply)).toString()) as Item[];
  };
  const prefix = options.cluster_tag ? `${options.cluster_tag}/partitions/` : 'partitions/';
  const [services, partitions] = await Promise.all([
    ask<Service>(`/v1/catalog/service/${SERVICE}`),
    ask<KeyValue>(`/v1/kv/${prefix.split('/').map(encodeURIComponent).join('/')}`, { recurse: true }),
  ]);
  if (services.length === 0) throw noNode(`the service ${SERVICE}`);

  const scheme = options.url?.[0]?.[0]?.startsWith('https:') ? 'https' : 'http';
  const sorted = services.toSorted((a, b) => (a.Node < b.Node ? -1 : 1));
  const covers = patterns.map((pattern) => tagsCovering(pattern, partitions, prefix));
  const tags = covers.some((cover) => cover.length === 0) ? [] : [...new Set(covers.flat())].sort();
  if (tags.length === 0)
    return sorted.map((service) => [memberOf(service, scheme, service.ServiceTags ?? [])]);
  return tags.map((tag) => {
    const holders = sorted.filter(({ ServiceTags }) => ServiceTags?.includes(tag));
    if (holders.length === 0) throw noNode(`the tag "${tag}"`);
    return holders.map((service) => memberOf(service, scheme, [tag]));
  });
}

function listOf(url: string, status: number, body: string): unknown[] {
  if (status === 404) return [];
  if (status !== 200) {
    const code = status === 401 || status === 403 ? SqlState.invalidPassword : SqlState.fdwError;
    throw new SluiceError(code, `Consul at ${url} answered with status ${status}`);
  }
  const list = parseReply(url, body);
  if (!Array.isArray(list)) throw unexpectedReply(url);
  return list;
}

function tagsCovering(pattern: string, partitions: readonly KeyValue[], prefix: string): string[] {
  // Only a `*` of the mask can match this, so the mask then covers whatever the wildcard stands for.
  const anyName = pattern.replaceAll('**/', '*/*/*/').replace(WILDCARD, '\0'.repeat(256));
  const maskOf = (key: string): string =>
    decodeURIComponent(key.slice(prefix.length).replaceAll('+', ' ')).replace(/^\//, '');
  const tags = partitions
    .filter(({ Key }) => globMatches(maskOf(Key), anyName))
    .flatMap(({ Value }) =>
      Buffer.from(Value ?? '', 'base64')
        .toString()
        .split(','),
    )
    .map((tag) => tag.trim());
  return tags.filter((tag) => tag !== '');
}

function memberOf(service: Service, scheme: string, tags: readonly string[]): Member {
  const address = service.ServiceAddress || service.Address;
  const host = address.includes(':') ? `[${address}]` : address;
  return {
    url: `${scheme}://${host}:${service.ServicePort || DEFAULT_PORT}`,
    names: [service.Node, ...tags],
  };
}

function noNode(what: string): SluiceError {
  return new SluiceError(SqlState.unableToConnect, `Consul knows no node with ${what}`);
}
