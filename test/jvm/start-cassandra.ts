import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Client } from 'cassandra-driver';
import { generate } from 'selfsigned';
import { serveFiles } from '../interop/stores/servers.js';
import { freePort } from '../support/free-port.js';

const LOGIN = { username: 'cassandra', password: 'cassandra' };

/** What Cassandra reaches into, on Java 17. */
const OPENED = [
  ...['java.io', 'java.lang', 'java.lang.reflect', 'java.math', 'java.net', 'java.nio', 'java.util'],
  ...[
    'java.util.concurrent',
    'java.util.concurrent.atomic',
    'jdk.internal.misc',
    'jdk.internal.ref',
    'sun.nio.ch',
  ],
].map((name) => `java.base/${name}`);

/** One node on the loopback address, without JMX. It asks for a password, and takes TLS from clients that want it. */
export async function startCassandra() {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'cassandra' }], {
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'localhost' }] }],
  });
  const storagePort = await freePort();
  const server = await serveFiles({ 'keys.pem': `${key}\n${cert}` }, async ({ home, root, port }) => {
    const settings = {
      partitioner: 'org.apache.cassandra.dht.Murmur3Partitioner',
      endpoint_snitch: 'SimpleSnitch',
      num_tokens: 4,
      seed_provider: [
        {
          class_name: 'org.apache.cassandra.locator.SimpleSeedProvider',
          parameters: [{ seeds: `127.0.0.1:${storagePort}` }],
        },
      ],
      listen_address: '127.0.0.1',
      rpc_address: '127.0.0.1',
      storage_port: storagePort,
      native_transport_port: port,
      commitlog_sync: 'periodic',
      commitlog_sync_period: '10s',
      auto_snapshot: false,
      materialized_views_enabled: true,
      authenticator: 'PasswordAuthenticator',
      authorizer: 'CassandraAuthorizer',
      client_encryption_options: {
        enabled: true,
        optional: true,
        keystore: join(root, 'keys.pem'),
        ssl_context_factory: { class_name: 'org.apache.cassandra.security.PEMBasedSslContextFactory' },
      },
    };
    await writeFile(join(home, 'cassandra.yaml'), JSON.stringify(settings));
    await writeFile(join(home, 'logback.xml'), QUIET_LOG);
    const properties = {
      'cassandra.config': `file://${home}/cassandra.yaml`,
      'cassandra.storagedir': home,
      'cassandra.triggers_dir': home,
      'cassandra-foreground': 'yes',
      'cassandra.skip_wait_for_gossip_to_settle': 0,
      'cassandra.superuser_setup_delay_ms': 0,
      'cassandra.test.flush_local_schema_changes': false,
      'logback.configurationFile': join(home, 'logback.xml'),
    };
    return [
      ...['java', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-cp', '.interop/cassandra/*'],
      '-javaagent:.interop/cassandra/jamm-0.4.0.jar',
      ...OPENED.map((name) => `--add-opens=${name}=ALL-UNNAMED`),
      ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
      'org.apache.cassandra.service.CassandraDaemon',
    ];
  });
  const client = await logIn(server.port).catch(async (error) => {
    await server.stop();
    throw error;
  });
  return {
    port: server.port,
    /** For the name `localhost` alone. */
    certificate: cert,
    /** What a `cassandra` server or table needs to reach it. */
    options: { hosts: `127.0.0.1:${server.port}`, user: LOGIN.username, password: LOGIN.password },
    /** Runs CQL, as another application would. */
    cql: async (text: string) => (await client.execute(text)).rows,
    stop: () => client.shutdown().then(server.stop),
  };
}

const QUIET_LOG = `<configuration>
  <appender name="out" class="ch.qos.logback.core.ConsoleAppender"><encoder><pattern>%msg%n</pattern></encoder></appender>
  <root level="WARN"><appender-ref ref="out"/></root>
</configuration>`;

/** The first role is made shortly after the port opens. */
async function logIn(port: number, triesLeft = 50): Promise<Client> {
  const client = new Client({
    contactPoints: [`127.0.0.1:${port}`],
    localDataCenter: 'datacenter1',
    credentials: LOGIN,
  });
  try {
    await client.connect();
    return client;
  } catch (error) {
    await client.shutdown();
    if (triesLeft === 0) throw error;
    await setTimeout(200);
    return logIn(port, triesLeft - 1);
  }
}
