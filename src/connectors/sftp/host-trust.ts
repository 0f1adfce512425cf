import { appendFile, readFile } from 'node:fs/promises';
import type { ServerHostKeyAlgorithm } from 'ssh2';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { LocalFiles } from '../api/context.js';
import { hostKeyOf, parseHostKey, type HostKey } from './host-key.js';
import type { SftpOptions } from './sftp-options.js';

const KNOWN_HOSTS = 'known_hosts';

/** Which key a server must show: the one in `host_key`, or else the first that it ever showed. */
export class HostTrust {
  private readonly file: string;
  /** What begins the server's line in that file. */
  private readonly entry: string;

  constructor(
    private readonly options: SftpOptions,
    files: LocalFiles,
  ) {
    this.file = files.stateFile(KNOWN_HOSTS);
    this.entry = `[${options.host.toLowerCase()}]:${options.port} `;
  }

  /** A server has several keys, and shows the one that it is asked for. Undefined if any will do. */
  async algorithms(): Promise<ServerHostKeyAlgorithm[] | undefined> {
    const type = (await this.expected())?.type as ServerHostKeyAlgorithm | undefined;
    return type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : type && [type];
  }

  async verify(key: Buffer): Promise<void> {
    const { fingerprint, type } = hostKeyOf(key);
    if (!(await this.expected()))
      await appendFile(this.file, `${this.entry}${type} ${key.toString('base64')}\n`);
    // Read anew, so that of two first connections at once only one sets the key.
    const expected = (await this.expected())?.fingerprint;
    if (fingerprint === expected) return;
    const { host, port, host_key } = this.options;
    throw new SluiceError(
      SqlState.unableToConnect,
      `the host key of SFTP server ${host}:${port} is not the one ${host_key ? 'in "host_key"' : 'that it first showed'}`,
      {
        detail: `It shows the ${type} key ${fingerprint}, and ${expected} was expected.`,
        hint: 'If the server\'s owner confirms the new key, set the option "host_key" to it.',
      },
    );
  }

  private async expected(): Promise<HostKey | undefined> {
    if (this.options.host_key) return this.options.host_key;
    const known = await readFile(this.file, 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT') return '';
      throw error;
    });
    const line = known.split('\n').find((each) => each.startsWith(this.entry));
    return line === undefined ? undefined : parseHostKey(line);
  }
}
