import { optional, required, withDefault, type OptionsOf } from '../api/option-schema.js';
import { keyOptions, region } from '../aws/aws-options.js';
import { bucketName, webOptions, webUrl } from '../web/web-options.js';

export const s3Options = {
  bucket: required(bucketName, "The bucket's name.", 'address'),
  region: withDefault(region, 'us-east-1', "The bucket's region.", 'address'),
  endpoint: optional(
    webUrl,
    "The URL of a store that is not Amazon's. The bucket then goes in the URL's path.",
    'address',
  ),
  ...keyOptions,
  ...webOptions,
};

export type S3Options = OptionsOf<typeof s3Options>;
