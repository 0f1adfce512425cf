import { optional, type OptionsOf } from '../api/option-schema.js';
import { integer, oneOf, text } from '../api/option-values.js';
import { ftpOptions } from '../ftp/ftp-options.js';
import { webOptions } from '../web/web-options.js';

export const ftpsOptions = {
  ...ftpOptions,
  port: optional(integer(1, 65_535), "The server's port. By default 21, or 990 for implicit TLS.", 'address'),
  tls: optional(
    oneOf('explicit', 'implicit'),
    'When TLS begins: "explicit" after AUTH TLS, or "implicit" from the first byte. By default "implicit" on port 990, and else "explicit".',
    'address',
  ),
  ca_file: webOptions.ca_file,
  cert_file: optional(text, "A PEM file, within the file roots, of the client's certificate.", 'address'),
  key_file: optional(text, "A PEM file of that certificate's key, if cert_file does not hold it.", 'address'),
  passphrase: optional(text, 'What that key is encrypted with.', 'secret'),
};

export type FtpsOptions = OptionsOf<typeof ftpsOptions>;
