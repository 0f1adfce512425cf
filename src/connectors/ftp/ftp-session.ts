import { once } from 'node:events';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { TLSSocket } from 'node:tls';
import type { Client, FileInfo } from 'basic-ftp';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import { connectionError, isTlsFailure } from '../api/connection-error.js';
import { connectClient, type FtpSecurity } from './connect-client.js';
import { ftpError, isFinal } from './ftp-error.js';
import type { FtpOptions } from './ftp-options.js';
import { wholeListing } from './whole-listing.js';

/** One connection that is logged in. */
export class FtpSession {
  private constructor(
    readonly client: Client,
    private readonly home: string,
  ) {}

  static async open(client: Client, options: FtpOptions, security?: FtpSecurity): Promise<FtpSession> {
    const { host, port, user, password } = options;
    const server = `FTP server ${host}:${port}`;
    client.parseList = wholeListing(client.parseList);
    await connectClient(client, options, security).catch((error: unknown) => {
      if (isTlsFailure(error)) throw connectionError(server, error);
      throw ftpError(`connect to ${server}`, error, SqlState.unableToConnect);
    });
    try {
      await client.sendIgnoringError('OPTS UTF8 ON');
      await client.login(user, password);
      await client.useDefaultSettings();
      // The defaults ask for this too, but let a refusal pass.
      if (security) await client.send('PROT P');
      return new FtpSession(client, (await client.pwd()).replaceAll('""', '"'));
    } catch (error) {
      // A server may repeat the command that it refuses.
      if (password !== '' && error instanceof Error)
        error.message = error.message.replaceAll(`PASS ${password}`, 'PASS');
      throw ftpError(
        `log in to ${server} as "${user}"`,
        error,
        isFinal(error) ? SqlState.invalidPassword : undefined,
      );
    }
  }

  /** Absolute, as the working folder changes. */
  pathOf(name: string): string {
    if (!/[\r\n]/.test(name)) return posix.resolve('/', this.home, name);
    throw new SluiceError(SqlState.invalidParameterValue, 'an FTP path cannot hold a line break');
  }

  /** False if there is no such folder. */
  enter(name: string): Promise<boolean> {
    return orUndefined(this.client.cd(this.pathOf(name))).then(Boolean);
  }

  /** Undefined if there is no such file, or the server does not tell. */
  sizeOf(name: string): Promise<number | undefined> {
    return orUndefined(this.client.size(this.pathOf(name)));
  }

  /**
   * Whether the server is known to answer commands that come early, and in their order. FTP promises neither, and a reply
   * does not say what it answers. vsftpd names itself here whatever its greeting is.
   */
  async answersInTurn(): Promise<boolean> {
    return /^\s+vsFTPd \S+ - /m.test((await this.client.sendIgnoringError('STAT')).message);
  }

  /** Sends all the commands before any reply has come. A file that the server gives no date for has none. */
  datesOf(names: readonly string[]): Promise<(Date | undefined)[]> {
    const { ftp } = this.client;
    const commands = names.map((name) => `MDTM ${this.pathOf(name)}`);
    const dates: (Date | undefined)[] = [];
    const replies = ftp.handle(undefined, (reply, task) => {
      if (reply instanceof Error && !isFinal(reply)) return task.reject(reply);
      if (dates.push(dateIn(reply.message)) === commands.length) task.resolve(dates);
    });
    ftp.socket.cork();
    try {
      for (const command of commands) ftp.send(command);
    } catch (error) {
      ftp.closeWithError(error as Error);
    }
    ftp.socket.uncork();
    return replies as Promise<(Date | undefined)[]>;
  }

  async upload(name: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
    const { ftp } = this.client;
    // basic-ftp takes a resumed TLS session for established, and would end an empty upload within the handshake.
    async function* onceSecure(): AsyncGenerator<Uint8Array> {
      const socket = ftp.dataSocket;
      if (socket instanceof TLSSocket && !socket.authorized) await once(socket, 'secureConnect');
      yield* bytes;
    }
    await this.client.uploadFrom(Readable.from(onceSecure()), this.pathOf(name));
  }

  /** Lists the working folder: given a path, servers expand wildcards in it, and show a missing one as empty. */
  async list(): Promise<FileInfo[]> {
    // vsftpd reports a folder that it cannot read only in the words of a reply that means success.
    let failure: string | undefined;
    this.client.ftp.log = (line) => (failure ??= /^< (?:[^]*\n)?(226 .*failed to open.*)/.exec(line)?.[1]);
    let entries = await this.client.list();
    // A data connection that is closed before its first byte looks like an empty folder.
    if (entries.length === 0 && !failure) entries = await this.client.list();
    if (failure) throw Object.assign(new Error(failure), { code: 550 });
    return entries;
  }
}

function dateIn(reply: string): Date | undefined {
  const stamp = /^213 (\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d{3})?)$/;
  return stamp.test(reply) ? new Date(reply.replace(stamp, '$1-$2-$3T$4:$5:$6Z')) : undefined;
}

async function orUndefined<Result>(reply: Promise<Result>): Promise<Result | undefined> {
  try {
    return await reply;
  } catch (error) {
    if (isFinal(error)) return undefined;
    throw error;
  }
}
