import { SqlState } from '../../errors/sql-state.js';
import type { LocalFiles } from '../api/context.js';
import { Leases, type Lease } from '../web/leases.js';
import { parseJson } from '../web/parse-json.js';
import { refusal, strangeReply } from '../web/refusal.js';
import { targetOf, type WebClient } from '../web/web-client.js';
import type { GcsOptions } from './gcs-options.js';
import { readGrant, type Grant } from './read-grant.js';

/** Gives an access token, or undefined for anonymous requests. */
export type TokenSource = () => Promise<string | undefined>;

interface TokenReply {
  readonly access_token: string;
  readonly expires_in: number;
  readonly error: string;
  readonly error_description: string;
}

const leases = new Leases<string>();

export function tokenSource(options: GcsOptions, client: WebClient, files: LocalFiles): TokenSource {
  let source: Promise<TokenSource | undefined> | undefined;
  return async () => {
    source ??= readGrant(options, files).then(
      (grant) => grant && leases.source(grant.identity, () => redeem(grant, client)),
    );
    return (await source)?.();
  };
}

async function redeem(grant: Grant, client: WebClient): Promise<Lease<string>> {
  const action = `log in at ${grant.url.origin}`;
  const reply = await client.send({
    method: 'POST',
    ...targetOf(grant.url),
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams(grant.form()).toString(),
  });
  const {
    access_token,
    expires_in = 0,
    error,
    error_description,
  } = parseJson<TokenReply>(await reply.text()) ?? {};
  if (!reply.ok) {
    const reason = [error, error_description].filter((part) => typeof part === 'string').join(': ');
    throw refusal(action, reply.status, {
      reason,
      state: [400, 401, 403].includes(reply.status) ? SqlState.invalidPassword : undefined,
    });
  }
  if (!access_token) throw strangeReply(action, 'an access token');
  return { value: access_token, expires: Date.now() + expires_in * 1000 };
}
