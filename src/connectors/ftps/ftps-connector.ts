import { readTlsOptions } from '../api/read-tls-options.js';
import type { SlotConnector } from '../api/slot-connector.js';
import { openFtpStore } from '../ftp/open-ftp-store.js';
import { ftpsOptions, type FtpsOptions } from './ftps-options.js';

const PORTS = { explicit: 21, implicit: 990 };

export const ftpsConnector: SlotConnector<FtpsOptions> = {
  kind: 'slots',
  name: 'ftps',
  summary: 'Files on an FTP server, over TLS',
  options: ftpsOptions,
  open(options, context) {
    const mode = options.tls ?? (options.port === PORTS.implicit ? 'implicit' : 'explicit');
    return openFtpStore({ ...options, port: options.port ?? PORTS[mode] }, context, async () => ({
      isImplicit: mode === 'implicit',
      tls: await readTlsOptions(options, context.localFiles),
    }));
  },
};
