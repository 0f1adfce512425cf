import type { SlotConnector } from '../api/slot-connector.js';
import { keySource } from '../aws/key-source.js';
import { BucketStore } from '../web/bucket-store.js';
import { WebClient } from '../web/web-client.js';
import { S3Bucket } from './s3-bucket.js';
import { s3Options, type S3Options } from './s3-options.js';

export const s3Connector: SlotConnector<S3Options> = {
  kind: 'slots',
  name: 's3',
  summary: 'Objects in Amazon S3, or a store with the same API',
  options: s3Options,
  appearsWhole: true,
  open(options, context) {
    const client = new WebClient(options, context);
    return new BucketStore(new S3Bucket(options, client, keySource(options, client, context.localFiles)));
  },
};
