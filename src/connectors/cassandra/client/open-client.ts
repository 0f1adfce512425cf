import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import type { Client, EmptyCallback, HostMap } from 'cassandra-driver';
import type { LocalFiles } from '../../api/context.js';
import type { PoolRecipe } from '../../api/pool-keeper.js';
import { readTlsOptions } from '../../api/read-tls-options.js';
import type { CassandraOptions } from '../cassandra-options.js';
import { Cluster } from './cluster.js';
import { connectClient } from './connect-client.js';

export type Driver = typeof import('cassandra-driver');

/** Statements with the same login share one client, which keeps a connection to each node of its datacenter. */
export function clientRecipe(
  driver: Driver,
  options: CassandraOptions,
  files: LocalFiles,
): PoolRecipe<Cluster> {
  const { hosts, port, datacenter, user, password, tls, ca_file, cert_file, key_file, passphrase, timeout } =
    options;
  return {
    key: JSON.stringify([
      'cassandra',
      hosts,
      port,
      datacenter,
      user,
      password,
      tls,
      ca_file,
      cert_file,
      key_file,
      passphrase,
      timeout,
    ]),
    async open(unwanted) {
      const client = new driver.Client({
        contactPoints: hosts.map((host) => (/:\d+$/.test(host) ? host : `${host}:${port}`)),
        // The cluster does not tell its clients the other nodes' ports.
        protocolOptions: { port: Number(/:(\d+)$/.exec(hosts[0] ?? '')?.[1] ?? port) },
        credentials: user === undefined ? undefined : { username: user, password },
        sslOptions: (tls ?? Boolean(ca_file ?? cert_file)) ? await tlsOptions(options, files) : undefined,
        socketOptions: { connectTimeout: timeout, readTimeout: timeout },
        policies: { loadBalancing: localNodes(driver, datacenter) },
        encoding: { map: Map, useBigIntAsLong: true, useBigIntAsVarint: true },
        monitorReporting: { enabled: false },
      });
      await connectClient(client, unwanted);
      return new Cluster(client);
    },
    close: (cluster) => cluster.close(),
    isBroken: (cluster) => cluster.isBroken,
  };
}

/** The driver connects by address, so a certificate may also have the name of any of the hosts. */
async function tlsOptions(options: CassandraOptions, files: LocalFiles): Promise<ConnectionOptions> {
  const names = options.hosts.map((host) => host.replace(/:\d+$/, ''));
  const { secureContext } = await readTlsOptions({ ...options, host: names[0] ?? '' }, files);
  return {
    secureContext,
    rejectUnauthorized: true,
    checkServerIdentity: (address, certificate) =>
      names.some((name) => !checkServerIdentity(name, certificate))
        ? undefined
        : checkServerIdentity(address, certificate),
  };
}

function localNodes(
  { policies }: Driver,
  datacenter: string | undefined,
): InstanceType<Driver['policies']['loadBalancing']['TokenAwarePolicy']> {
  class LocalNodes extends policies.loadBalancing.DCAwareRoundRobinPolicy {
    declare localDc: string | undefined;

    override init(client: Client, hosts: HostMap, callback: EmptyCallback): void {
      this.localDc ||= hosts.values()[0]?.datacenter;
      super.init(client, hosts, callback);
    }
  }
  return new policies.loadBalancing.TokenAwarePolicy(new LocalNodes(datacenter ?? ''));
}
