import { optional, withDefault, type OptionsOf } from '../api/option-schema.js';
import { flag, text } from '../api/option-values.js';
import { token, webUrl } from '../web/web-options.js';

/** The options that say whose keys sign a request. */
export const keyOptions = {
  access_key_id: optional(token, "The access key's id.", 'secret'),
  secret_access_key: optional(text, "The access key's secret.", 'secret'),
  session_token: optional(token, 'The token that goes with a temporary key.', 'secret'),
  profile: optional(
    text,
    'The profile in credentials_file whose key to use, if none is given. By default "default", if credentials_file is set.',
    'address',
  ),
  credentials_file: optional(
    text,
    'A file of profiles, within the file roots. By default ~/.aws/credentials, if "profile" is set.',
    'address',
  ),
  instance_role: withDefault(
    flag,
    'false',
    'Whether to use the role of the EC2 instance that Sluice runs on, if there is no key or profile.',
    'address',
  ),
  metadata_url: withDefault(
    webUrl,
    'http://169.254.169.254',
    'Where instance_role asks for its keys, by IMDSv2.',
    'address',
  ),
};

export type KeyOptions = OptionsOf<typeof keyOptions>;

export function region(value: string): string {
  if (/^[\w-]+$/.test(value)) return value;
  throw new Error('must be the name of a region, such as eu-west-1');
}
