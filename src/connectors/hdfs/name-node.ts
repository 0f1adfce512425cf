import { posix } from 'node:path';
import type { SluiceError } from '../../errors/sluice-error.js';
import type { EncodedFile } from '../api/table-connector.js';
import { basePath, encodePath, encodeQuery, type Query } from '../web/encode-path.js';
import { parseJson } from '../web/parse-json.js';
import { refusal, strangeReply } from '../web/refusal.js';
import { targetOf, type WebClient, type WebReply, type WebRequest } from '../web/web-client.js';
import type { HdfsOptions } from './hdfs-options.js';

const API = '/webhdfs/v1';
const TRANSIENT = ['RetriableException', 'SafeModeException', 'AlreadyBeingCreatedException'];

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
      const headers = { 'content-type': 'application/octet-stream' };
      const request = { method, ...targetOf(new URL(location)), headers };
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
      transient: TRANSIENT.includes(exception) || undefined,
    });
  }
}

export function absolute(name: string): string {
  return posix.resolve('/', name);
}
