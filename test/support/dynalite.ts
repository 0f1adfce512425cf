import { once } from 'node:events';
import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import aws4 from 'aws4';

const dynalite: (options: object) => Server = createRequire(import.meta.url)('dynalite');

const KEYS = { accessKeyId: 'test-key', secretAccessKey: 'test-secret' };

export type TestDynalite = Awaited<ReturnType<typeof startDynalite>>;

/** An empty DynamoDB in this process, on a free port of the loopback address. */
export async function startDynalite() {
  const server = dynalite({ createTableMs: 0, deleteTableMs: 0, updateTableMs: 0 });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const endpoint = `http://${host}`;
  return {
    /** What a `dynamodb` server or table needs to reach it. */
    options: { endpoint, access_key_id: KEYS.accessKeyId, secret_access_key: KEYS.secretAccessKey },

    /** Calls DynamoDB's API, as another application would. */
    async call(action: string, input: object) {
      const body = JSON.stringify(input);
      const given = {
        'content-type': 'application/x-amz-json-1.0',
        'x-amz-target': `DynamoDB_20120810.${action}`,
      };
      const { headers } = aws4.sign({ service: 'dynamodb', host, body, headers: given }, KEYS);
      const reply = await fetch(endpoint, {
        method: 'POST',
        headers: headers as Record<string, string>,
        body,
      });
      const text = await reply.text();
      if (!reply.ok) throw new Error(text);
      return JSON.parse(text);
    },

    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
