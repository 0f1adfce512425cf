import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { oneOf, text } from '../api/option-values.js';
import { token, webOptions, webUrl } from './web-options.js';

/** The options of the stores that read from an ordinary web server. */
export const siteOptions = {
  url: required(webUrl, 'What to read, or the folder in which "path" lies.', 'address'),
  user: optional(text, 'The user, for basic authentication.', 'address'),
  password: optional(text, "The user's password.", 'secret'),
  token: optional(token, 'A bearer token, used if there is no password.', 'secret'),
  redirects: withDefault(
    oneOf('same_host', 'any'),
    'same_host',
    'Where a redirect may lead: same_host or any.',
    'address',
  ),
  ...webOptions,
};

export type SiteOptions = OptionsOf<typeof siteOptions>;
