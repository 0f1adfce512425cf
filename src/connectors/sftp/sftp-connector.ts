import type { SlotConnector } from '../api/slot-connector.js';
import { sftpOptions, type SftpOptions } from './sftp-options.js';
import { SftpSession } from './sftp-session.js';
import { SftpStore } from './sftp-store.js';

export const sftpConnector: SlotConnector<SftpOptions> = {
  kind: 'slots',
  name: 'sftp',
  summary: 'Files on an SFTP server',
  options: sftpOptions,
  open(options, context) {
    let session: SftpSession | undefined;
    const close = (): void => session?.close();
    context.signal.addEventListener('abort', close, { once: true });
    context.onEnd(close);
    return new SftpStore(() => {
      context.signal.throwIfAborted();
      if (!session || session.hasFailed) session = new SftpSession(options, context);
      return session;
    });
  },
};
