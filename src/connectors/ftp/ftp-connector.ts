import type { SlotConnector } from '../api/slot-connector.js';
import { ftpOptions, type FtpOptions } from './ftp-options.js';
import { openFtpStore } from './open-ftp-store.js';

export const ftpConnector: SlotConnector<FtpOptions> = {
  kind: 'slots',
  name: 'ftp',
  summary: 'Files on an FTP server',
  options: ftpOptions,
  open: openFtpStore,
};
