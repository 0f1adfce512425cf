import { required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, integer } from '../api/option-values.js';

export const ftpOptions = {
  host: required(oneLine, "The server's name or address.", 'address'),
  port: withDefault(integer(1, 65_535), '21', "The server's port.", 'address'),
  user: withDefault(oneLine, 'anonymous', 'The user to log in as.', 'address'),
  password: withDefault(oneLine, '', "The user's password.", 'secret'),
  timeout: withDefault(duration, '30s', 'How long the server may stay silent.'),
  connections: withDefault(integer(1, 8), '4', 'How many connections one scan may open.'),
};

export type FtpOptions = OptionsOf<typeof ftpOptions>;

function oneLine(value: string): string {
  if (/[\r\n]/.test(value)) throw new Error('must not hold a line break');
  return value;
}
