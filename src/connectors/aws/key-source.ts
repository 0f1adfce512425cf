import { homedir } from 'node:os';
import { join } from 'node:path';
import type { LocalFiles } from '../api/context.js';
import { invalidOption } from '../api/invalid-option.js';
import { readOptionFile } from '../api/read-option-file.js';
import type { WebClient } from '../web/web-client.js';
import type { KeyOptions } from './aws-options.js';
import { instanceKeys } from './instance-keys.js';

export interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

/** Gives undefined for anonymous requests. */
export type KeySource = () => Promise<Keys | undefined>;

/** Only what the options name: nothing is taken from the environment. Keys come first, as a user mapping has those. */
export function keySource(options: KeyOptions, client: WebClient, files: LocalFiles): KeySource {
  const {
    access_key_id: accessKeyId,
    secret_access_key: secretAccessKey,
    session_token: sessionToken,
  } = options;
  if (accessKeyId ?? secretAccessKey ?? sessionToken) {
    if (accessKeyId && secretAccessKey)
      return () => Promise.resolve({ accessKeyId, secretAccessKey, sessionToken });
    throw invalidOption(
      accessKeyId ? 'secret_access_key' : 'access_key_id',
      'is required with the rest of the key',
    );
  }
  if (options.profile ?? options.credentials_file) {
    let keys: Promise<Keys> | undefined;
    return () => (keys ??= profileKeys(options, files));
  }
  return options.instance_role
    ? instanceKeys(options.metadata_url, client)
    : () => Promise.resolve(undefined);
}

async function profileKeys(
  { profile = 'default', credentials_file }: KeyOptions,
  files: LocalFiles,
): Promise<Keys> {
  const path = credentials_file ?? join(homedir(), '.aws', 'credentials');
  const sections = (await readOptionFile('credentials_file', path, files)).split(
    /^\s*\[(?:profile )?(.+?)\]/m,
  );
  const section = sections.find((_, index) => index % 2 === 0 && sections[index - 1]?.trim() === profile);
  if (section === undefined) throw invalidOption('profile', `names no profile of "${path}"`);
  const setting = (name: string): string | undefined =>
    new RegExp(`^\\s*aws_${name}[ \\t]*=[ \\t]*(\\S+)`, 'im').exec(section)?.[1];
  const [accessKeyId, secretAccessKey] = [setting('access_key_id'), setting('secret_access_key')];
  if (accessKeyId && secretAccessKey)
    return { accessKeyId, secretAccessKey, sessionToken: setting('session_token') };
  throw invalidOption('profile', 'names a profile without keys; roles and single sign-on are not supported');
}
