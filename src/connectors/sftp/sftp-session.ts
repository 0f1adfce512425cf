import { connect, type Socket } from 'node:net';
import type { SFTPWrapper } from 'ssh2';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { connectionError } from '../api/connection-error.js';
import type { ConnectorContext } from '../api/context.js';
import { HostTrust } from './host-trust.js';
import { readLogin } from './read-login.js';
import type { SftpOptions } from './sftp-options.js';

type Done<Result> = (error?: Error | null, result?: Result) => void;

/** By SFTP's status code. */
const FAULTS: Readonly<Record<number, readonly [state: string, reason: string]>> = {
  2: [SqlState.undefinedFile, 'no such file or folder'],
  3: [SqlState.insufficientPrivilege, 'permission denied'],
};

/** One connection, which carries any number of requests at once. Once it has failed, all of them fail. */
export class SftpSession {
  private readonly server: string;
  private readonly waiting = new Set<(error: SluiceError) => void>();
  private readonly channel: Promise<SFTPWrapper>;
  private socket?: Socket;
  private failure?: SluiceError;

  constructor(
    private readonly options: SftpOptions,
    private readonly context: ConnectorContext,
  ) {
    this.server = `SFTP server ${options.host}:${options.port}`;
    this.channel = new Promise(
      (resolve) => void this.open(resolve).catch((error: unknown) => this.fail(error)),
    );
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** `action` completes "could not ...". */
  call<Result = void>(
    action: string,
    request: (sftp: SFTPWrapper, done: Done<Result>) => void,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const done: Done<Result> = (error, result) => {
        this.waiting.delete(reject);
        if (error) reject(this.errorOf(action, error));
        else resolve(result as Result);
      };
      this.waiting.add(reject);
      this.channel.then((sftp) => request(sftp, done)).catch(done);
    });
  }

  close(): void {
    this.fail(new SluiceError(SqlState.queryCanceled, 'the statement has ended'));
  }

  private async open(onReady: (sftp: SFTPWrapper) => void): Promise<void> {
    const { host, port, password = '', timeout } = this.options;
    const trust = new HostTrust(this.options, this.context.localFiles);
    const login = await readLogin(this.options, this.context.localFiles);
    const serverHostKey = await trust.algorithms();
    const { default: ssh2 } = await import('ssh2');
    if (this.failure) return;

    const fail = (error: unknown): void => this.fail(error);
    const closed = (): void => fail(new Error('the server closed it'));
    this.socket = connect({ host, port, timeout, noDelay: true }).on('error', fail);
    this.socket.on('timeout', () => this.waiting.size > 0 && fail({ code: 'ETIMEDOUT' }));
    const client = new ssh2.Client().on('error', fail).on('close', closed);
    client.on('keyboard-interactive', (_name, _text, _language, prompts, answer) =>
      answer(prompts.map(() => password)),
    );
    client.on('ready', () =>
      client.sftp((error, sftp) =>
        error ? fail(error) : onReady(sftp.on('error', fail).on('close', closed)),
      ),
    );
    client.connect({
      ...login,
      sock: this.socket,
      readyTimeout: 0,
      algorithms: { serverHostKey },
      hostVerifier: (key: Buffer, accept: (isValid: boolean) => void) =>
        void trust
          .verify(key)
          .then(() => accept(true))
          .catch(fail),
    });
  }

  private fail(thrown: unknown): void {
    const { level, message } = thrown as { level?: string; message: string };
    if (level === 'client-authentication') {
      const refused = `could not log in to ${this.server} as "${this.options.user}": the login was refused`;
      this.failure ??= new SluiceError(SqlState.invalidPassword, refused);
    }
    if (level === 'handshake')
      this.failure ??= new SluiceError(
        SqlState.unableToConnect,
        `could not connect to ${this.server}: ${message}`,
      );
    this.failure ??= connectionError(this.server, thrown);
    for (const reject of this.waiting) reject(this.failure);
    this.waiting.clear();
    this.socket?.destroy();
  }

  private errorOf(action: string, error: Error & { code?: unknown }): SluiceError {
    if (typeof error.code !== 'number') return connectionError(this.server, error);
    const [state, reason] = FAULTS[error.code] ?? [SqlState.ioError, `the server reports "${error.message}"`];
    return new SluiceError(state, `could not ${action}: ${reason}`);
  }
}
