import { basePath, encodeStep } from '../web/encode-path.js';
import { Leases } from '../web/leases.js';
import { parseJson } from '../web/parse-json.js';
import { refusal, strangeReply } from '../web/refusal.js';
import { SqlState } from '../../errors/sql-state.js';
import type { WebClient, WebRequest } from '../web/web-client.js';
import type { Keys, KeySource } from './key-source.js';

const ACTION = "get the keys of the instance's role";
const ROLES = 'meta-data/iam/security-credentials/';

type RoleKeys = Record<'AccessKeyId' | 'SecretAccessKey' | 'Token' | 'Expiration', string>;

const leases = new Leases<Keys>();

/** Asks EC2's metadata service, in its second version. */
export function instanceKeys(service: URL, client: WebClient): KeySource {
  async function ask(
    method: WebRequest['method'],
    path: string,
    headers: WebRequest['headers'],
  ): Promise<string> {
    const reply = await client.send({
      method,
      origin: service.origin,
      path: `${basePath(service)}/latest/${path}`,
      headers,
    });
    const text = await reply.text();
    if (reply.ok) return text.trim();
    throw refusal(ACTION, reply.status, { state: SqlState.invalidAuthorizationSpecification });
  }

  return leases.source(service.href, async () => {
    const session = {
      'x-aws-ec2-metadata-token': await ask('PUT', 'api/token', {
        'x-aws-ec2-metadata-token-ttl-seconds': '60',
      }),
    };
    const role = await ask('GET', ROLES, session);
    const keys = parseJson<RoleKeys>(await ask('GET', ROLES + encodeStep(role), session));
    if (!keys?.AccessKeyId || !keys.SecretAccessKey) throw strangeReply(ACTION, 'a set of keys');
    return {
      value: {
        accessKeyId: keys.AccessKeyId,
        secretAccessKey: keys.SecretAccessKey,
        sessionToken: keys.Token,
      },
      expires: Date.parse(keys.Expiration ?? ''),
    };
  });
}
