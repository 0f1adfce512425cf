import { optional, type OptionsOf } from '../api/option-schema.js';
import { integer, oneOf } from '../api/option-values.js';
import { tlsOptions } from '../api/tls-options.js';
import { ftpOptions } from '../ftp/ftp-options.js';

export const ftpsOptions = {
  ...ftpOptions,
  port: optional(integer(1, 65_535), "The server's port. By default 21, or 990 for implicit TLS.", 'address'),
  tls: optional(
    oneOf('explicit', 'implicit'),
    'When TLS begins: "explicit" after AUTH TLS, or "implicit" from the first byte. By default "implicit" on port 990, and else "explicit".',
    'address',
  ),
  ...tlsOptions,
};

export type FtpsOptions = OptionsOf<typeof ftpsOptions>;
