import { posix } from 'node:path';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { EncodedFile } from '../api/table-connector.js';
import { basePath, encodePath, encodeQuery, type Query } from '../web/encode-path.js';
import { parseJson } from '../web/parse-json.js';
import { refusal, strangeReply } from '../web/refusal.js';
import { targetOf, type WebClient, type WebReply, type WebRequest } from '../web/web-client.js';
import type { HdfsOptions } from './hdfs-options.js';

const API = '/webhdfs/v1';
const TRANSIENT = ['RetriableException', 'SafeModeException', 'AlreadyBeingCreatedException'];
/** Hadoop answers 403 to any IOException, so only the exception's name tells what it is. */
const STATES: Readonly<Record<string, string>> = {
  AccessControlException: SqlState.insufficientPrivilege,
  AuthorizationException: SqlState.insufficientPrivilege,
  SecurityException: SqlState.insufficientPrivilege,
  InvalidToken: SqlState.invalidPassword,
  StandbyException: SqlState.unableToConnect,
  DSQuotaExceededException: SqlState.diskFull,
  NSQuotaExceededException: SqlState.diskFull,
};

interface Operation extends Pick<WebRequest, 'method'> {
  readonly name: string;
  readonly query: Query;
  readonly body?: EncodedFile;
}

/** WebHDFS's requests. `action` completes "could not ...". */
export class NameNode {
  constructor(
    private readonly options: HdfsOptions,
    private readonly client: WebClient,
  ) {}

  async send(action: string, { method, name, query, body }: Operation): Promise<WebReply> {
    const { url, user, delegation_token: delegation } = this.options;
    const login = delegation === undefined ? { 'user.name': user } : { delegation };
    const path =
      basePath(url).replace(/\/webhdfs\/v1$/, '') +
      API +
      encodePath(absolute(name)) +
      encodeQuery({ ...query, ...login });
    let reply = await this.client.send({ method, origin: url.origin, path });
    // Bytes come from and go to a data node, which the name node picks.
    const location = reply.header('location');
    if (reply.status === 307 && location && URL.canParse(location)) {
      await reply.discard();
      const dataNode = new URL(location);
      // The address holds the delegation token.
      if (![url.protocol, 'https:'].includes(dataNode.protocol))
        throw new SluiceError(
          SqlState.unableToConnect,
          `could not ${action}: the data node's address is not https`,
        );
      const headers = { 'content-type': 'application/octet-stream' };
      const request = { method, ...targetOf(dataNode), headers };
      reply = await (body ? this.client.upload(request, body) : this.client.send(request));
    } else if (reply.ok && body) {
      await reply.discard();
      throw strangeReply(action, 'a redirect to a data node');
    }
    if (reply.ok) return reply;
    throw await this.refusalOf(action, reply);
  }

  private async refusalOf(action: string, reply: WebReply): Promise<SluiceError> {
    const failure = parseJson<{ RemoteException: { exception?: string; message?: string } }>(
      await reply.text(),
    );
    const { exception = '', message } = failure?.RemoteException ?? {};
    const token = this.options.delegation_token;
    return refusal(action, reply.status, {
      reason: token ? message?.replaceAll(token, '********') : message,
      state: stateOf(reply.status, exception),
      hint: exception === 'StandbyException' ? 'Set the option "url" to the active name node.' : undefined,
      retryAfter: reply.header('retry-after'),
      transient: TRANSIENT.includes(exception) || undefined,
    });
  }
}

function stateOf(status: number, exception: string): string | undefined {
  if (status === 400 && exception === 'IllegalArgumentException') return SqlState.invalidParameterValue;
  return status === 403 && exception !== '' ? (STATES[exception] ?? SqlState.ioError) : undefined;
}

export function absolute(name: string): string {
  return posix.resolve('/', name);
}
