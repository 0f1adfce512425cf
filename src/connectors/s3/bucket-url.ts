import { serviceHost } from '../aws/service-host.js';
import { basePath } from '../web/encode-path.js';
import type { S3Options } from './s3-options.js';

/** Amazon wants the bucket in the host's name, unless that would not fit its certificate. Others take it in the path. */
export function bucketUrl({
  bucket,
  region,
  endpoint,
}: Pick<S3Options, 'bucket' | 'region' | 'endpoint'>): URL {
  if (endpoint) return new URL(`${endpoint.origin}${basePath(endpoint)}/${bucket}`);
  const host = serviceHost('s3', region);
  return new URL(/^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`);
}
