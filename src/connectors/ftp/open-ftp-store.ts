import type { ConnectorContext } from '../api/context.js';
import type { FtpSecurity } from './connect-client.js';
import type { FtpOptions } from './ftp-options.js';
import { FtpPool } from './ftp-pool.js';
import { FtpStore } from './ftp-store.js';

export function openFtpStore(
  options: FtpOptions,
  context: ConnectorContext,
  security?: () => Promise<FtpSecurity>,
): FtpStore {
  const pool = new FtpPool(options, context.signal, security);
  context.onEnd(() => pool.close());
  return new FtpStore(pool);
}
