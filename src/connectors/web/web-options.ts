import { withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration } from '../api/option-values.js';
import { tlsOptions } from '../api/tls-options.js';

/** The options of every store that is reached over HTTP. */
export const webOptions = {
  ca_file: tlsOptions.ca_file,
  timeout: withDefault(duration, '30s', 'How long the server may stay silent.'),
};

export type WebOptions = OptionsOf<typeof webOptions>;

/** Credentials are refused, as URLs are shown in views. */
export function webUrl(value: string): URL {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) throw new Error('must be an http or https URL');
  if (url.username || url.password)
    throw new Error('must hold no credentials; they have options of their own');
  return url;
}

export function bucketName(value: string): string {
  if (/^[a-z\d][\w.-]*$/i.test(value)) return value;
  throw new Error("must be a bucket's name alone, without a scheme or a path");
}

/** What may stand in a header. */
export function token(value: string): string {
  if (/^[!-~]+$/.test(value)) return value;
  throw new Error('must be printable ASCII without spaces');
}
