import { optional, required, type OptionsOf } from '../api/option-schema.js';
import { text } from '../api/option-values.js';
import { webOptions, webUrl } from '../web/web-options.js';

export const hdfsOptions = {
  url: required(webUrl, "The name node's HTTP address, such as http://namenode:9870.", 'address'),
  user: optional(text, 'The user to act as, where the cluster has no security.', 'address'),
  delegation_token: optional(text, 'A delegation token, for a cluster with security.', 'secret'),
  ...webOptions,
};

export type HdfsOptions = OptionsOf<typeof hdfsOptions>;
