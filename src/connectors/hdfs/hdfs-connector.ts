import type { SlotConnector } from '../api/slot-connector.js';
import { WebClient } from '../web/web-client.js';
import { hdfsOptions, type HdfsOptions } from './hdfs-options.js';
import { HdfsStore } from './hdfs-store.js';
import { NameNode } from './name-node.js';

export const hdfsConnector: SlotConnector<HdfsOptions> = {
  kind: 'slots',
  name: 'hdfs',
  summary: 'Files in Hadoop, over WebHDFS',
  options: hdfsOptions,
  open: (options, context) => new HdfsStore(new NameNode(options, new WebClient(options, context))),
};
