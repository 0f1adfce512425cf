import { optional } from './option-schema.js';
import { text } from './option-values.js';

/** The options that `readTlsOptions` reads. */
export const tlsOptions = {
  ca_file: optional(text, 'A PEM file, within the file roots, of the authorities to trust.', 'address'),
  cert_file: optional(text, "A PEM file, within the file roots, of the client's certificate.", 'address'),
  key_file: optional(text, "A PEM file of that certificate's key, if cert_file does not hold it.", 'address'),
  passphrase: optional(text, 'What that key is encrypted with.', 'secret'),
};
