import type { SlotConnector } from '../api/slot-connector.js';
import { FileStore } from './file-store.js';

export const fileConnector: SlotConnector<object> = {
  kind: 'slots',
  name: 'file',
  summary: "Files on the server's own disk, within its file roots",
  options: {},
  open: (_options, context) => new FileStore(context.localFiles),
};
