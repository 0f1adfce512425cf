import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { text } from '../api/option-values.js';
import { bucketName, webOptions, webUrl } from '../web/web-options.js';

export const gcsOptions = {
  bucket: required(bucketName, "The bucket's name.", 'address'),
  endpoint: withDefault(
    webUrl,
    'https://storage.googleapis.com',
    "The URL of the store's JSON API.",
    'address',
  ),
  credentials: optional(text, "The JSON of a service account's key, or of an authorized user.", 'secret'),
  credentials_file: optional(text, 'A file, within the file roots, that holds such JSON.', 'address'),
  refresh_token: optional(text, "A user's OAuth refresh token.", 'secret'),
  client_id: optional(text, 'The OAuth client that the refresh token was given to.', 'address'),
  client_secret: optional(text, "That client's secret.", 'secret'),
  token_url: optional(
    webUrl,
    "Where to get access tokens. By default the token_uri in credentials_file, or else Google's.",
    'address',
  ),
  ...webOptions,
};

export type GcsOptions = OptionsOf<typeof gcsOptions>;
