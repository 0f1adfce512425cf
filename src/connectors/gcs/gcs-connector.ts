import type { SlotConnector } from '../api/slot-connector.js';
import { BucketStore } from '../web/bucket-store.js';
import { WebClient } from '../web/web-client.js';
import { GcsBucket } from './gcs-bucket.js';
import { gcsOptions, type GcsOptions } from './gcs-options.js';
import { tokenSource } from './token-source.js';

export const gcsConnector: SlotConnector<GcsOptions> = {
  kind: 'slots',
  name: 'gcs',
  summary: 'Objects in Google Cloud Storage',
  options: gcsOptions,
  appearsWhole: true,
  open(options, context) {
    const client = new WebClient(options, context);
    return new BucketStore(new GcsBucket(options, client, tokenSource(options, client, context.localFiles)));
  },
};
