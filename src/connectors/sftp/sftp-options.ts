import { hostName } from '../api/host-name.js';
import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { duration, integer, text } from '../api/option-values.js';
import { parseHostKey } from './host-key.js';

export const sftpOptions = {
  host: required(hostName, "The server's name or address.", 'address'),
  port: withDefault(integer(1, 65_535), '22', "The server's port.", 'address'),
  user: required(text, 'The user to log in as.', 'address'),
  password: optional(text, "The user's password. If it is given, no key is used.", 'secret'),
  private_key: optional(text, "The user's private key, in OpenSSH's or PEM's form.", 'secret'),
  private_key_file: optional(text, 'A file, within the file roots, that holds such a key.', 'address'),
  passphrase: optional(text, 'What the private key is encrypted with.', 'secret'),
  host_key: optional(
    parseHostKey,
    'The server\'s public key, as "ssh-keyscan" prints it, or the "SHA256:" fingerprint of its preferred one. By default, the key that it first showed.',
    'address',
  ),
  timeout: withDefault(duration, '30s', 'How long the server may stay silent.'),
};

export type SftpOptions = OptionsOf<typeof sftpOptions>;
