import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, flag, integer, text } from '../api/option-values.js';
import { webUrl } from '../web/web-options.js';

export const ftpOptions = {
  host: required(oneLine, "The server's name or address.", 'address'),
  port: withDefault(integer(1, 65_535), '21', "The server's port.", 'address'),
  user: withDefault(oneLine, 'anonymous', 'The user to log in as.', 'address'),
  password: withDefault(oneLine, '', "The user's password.", 'secret'),
  timeout: withDefault(duration, '30s', 'How long the server may stay silent.'),
  connections: withDefault(
    integer(1, 8),
    '4',
    'How many connections one scan may open. Fewer are used if the server refuses more.',
  ),
  proxy: optional(
    proxyUrl,
    "The URL of an HTTP proxy that allows CONNECT to the server's command and data ports.",
    'address',
  ),
  proxy_user: optional(text, 'The user to log in to the proxy as.', 'address'),
  proxy_password: optional(text, 'The password for the proxy.', 'secret'),
  active_mode: optional(passiveOnly, 'Must be false: only passive mode is supported.'),
};

export type FtpOptions = OptionsOf<typeof ftpOptions>;

function oneLine(value: string): string {
  if (/[\r\n]/.test(value)) throw new Error('must not hold a line break');
  return value;
}

function proxyUrl(value: string): URL {
  if (value.startsWith('http://')) return webUrl(value);
  throw new Error('must be a URL such as http://proxy:3128');
}

function passiveOnly(value: string): false {
  if (!flag(value)) return false;
  throw new Error('must be false, as Sluice transfers files in passive mode only');
}
