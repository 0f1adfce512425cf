import type { SlotConnector } from '../api/slot-connector.js';
import { ftpOptions, type FtpOptions } from './ftp-options.js';
import { FtpPool } from './ftp-pool.js';
import { FtpStore } from './ftp-store.js';

export const ftpConnector: SlotConnector<FtpOptions> = {
  kind: 'slots',
  name: 'ftp',
  summary: 'Files on an FTP server',
  options: ftpOptions,
  open(options, context) {
    const pool = new FtpPool(options, context.signal);
    context.onEnd(() => pool.close());
    return new FtpStore(pool);
  },
};
