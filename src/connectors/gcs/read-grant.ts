import { createPrivateKey, sign, type KeyObject } from 'node:crypto';
import type { LocalFiles } from '../api/context.js';
import { invalidOption } from '../api/invalid-option.js';
import { readOptionFile } from '../api/read-option-file.js';
import { parseJson } from '../web/parse-json.js';
import type { GcsOptions } from './gcs-options.js';

const GOOGLE = 'https://oauth2.googleapis.com/token';
const SCOPE = 'https://www.googleapis.com/auth/devstorage.read_write';
const ASSERTION_SECONDS = 600;

type Credentials = Partial<
  Record<
    'client_email' | 'private_key' | 'token_uri' | 'refresh_token' | 'client_id' | 'client_secret',
    string
  >
>;

/** What OAuth trades for an access token. */
export interface Grant {
  readonly url: URL;
  /** Equal for grants of the same login. It is a secret. */
  readonly identity: string;
  form(): Record<string, string>;
}

/** Undefined if the options name no login. Those that a user mapping may hold come first. */
export async function readGrant(options: GcsOptions, files: LocalFiles): Promise<Grant | undefined> {
  const { credentials, credentials_file, refresh_token, client_id, client_secret, token_url } = options;
  const url = token_url ?? new URL(GOOGLE);
  // Any role may give this JSON in its own mapping, so its token_uri must not say where Sluice connects.
  if (credentials !== undefined) return grantOf('credentials', parseJson<Credentials>(credentials), url);
  if (refresh_token !== undefined) {
    if (client_id && client_secret)
      return grantOf('refresh_token', { refresh_token, client_id, client_secret }, url);
    throw invalidOption('refresh_token', 'needs "client_id" and "client_secret"');
  }
  if (credentials_file === undefined) return undefined;
  const file = parseJson<Credentials>(await readOptionFile('credentials_file', credentials_file, files));
  const own = file?.token_uri && URL.canParse(file.token_uri) ? new URL(file.token_uri) : url;
  return grantOf('credentials_file', file, token_url ?? own);
}

function grantOf(option: string, credentials: Credentials = {}, url: URL): Grant {
  const { client_email, private_key, refresh_token, client_id, client_secret } = credentials;
  const identity = JSON.stringify([url, credentials]);
  if (refresh_token && client_id && client_secret) {
    return {
      url,
      identity,
      form: () => ({ grant_type: 'refresh_token', refresh_token, client_id, client_secret }),
    };
  }
  const key = private_key && parseKey(private_key);
  if (!client_email || !key)
    throw invalidOption(option, "holds neither a service account's key nor a refresh token");
  const grant_type = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
  return { url, identity, form: () => ({ grant_type, assertion: assertion(client_email, key, url) }) };
}

function parseKey(pem: string): KeyObject | undefined {
  try {
    const key = createPrivateKey(pem);
    return key.asymmetricKeyType === 'rsa' ? key : undefined;
  } catch {
    return undefined;
  }
}

function assertion(account: string, key: KeyObject, audience: URL): string {
  const now = Math.floor(Date.now() / 1000);
  const claims = { iss: account, scope: SCOPE, aud: audience.href, iat: now, exp: now + ASSERTION_SECONDS };
  const content = [{ alg: 'RS256', typ: 'JWT' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${content}.${sign('sha256', Buffer.from(content), key).toString('base64url')}`;
}
