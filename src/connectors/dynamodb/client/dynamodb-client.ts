import zlib from 'node:zlib';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { withRetries } from '../../../errors/with-retries.js';
import type { ConnectorContext } from '../../api/context.js';
import { keySource, type KeySource } from '../../aws/key-source.js';
import { serviceHost } from '../../aws/service-host.js';
import { signed } from '../../aws/signed.js';
import { parseJson } from '../../web/parse-json.js';
import { strangeReply } from '../../web/refusal.js';
import { targetOf, WebClient, type WebRequest } from '../../web/web-client.js';
import type { DynamodbOptions } from '../dynamodb-options.js';
import { Backoff } from './backoff.js';
import { CONTENDED, dynamodbRefusal, THROTTLED } from './dynamodb-refusal.js';
import type { Action, Replies } from './protocol.js';

export interface CallOptions {
  /** The request is not sent again once it may have taken effect. */
  readonly once?: boolean;
  /** Hears of an attempt that may have taken effect, though it failed. */
  readonly onDoubt?: () => void;
}

export type Reply<Name extends Action> = Replies[Name] & { readonly bytes: number };

/** One statement's calls to DynamoDB. */
export class DynamodbClient {
  readonly url: URL;
  private readonly web: WebClient;
  private readonly keys: KeySource;

  constructor(
    readonly options: DynamodbOptions,
    readonly context: ConnectorContext,
  ) {
    this.url = options.endpoint ?? new URL(`https://${serviceHost('dynamodb', options.region)}`);
    this.web = new WebClient(options, context);
    this.keys = keySource(options, this.web, context.localFiles);
  }

  /** Waits out throttling and other writers for as long as `timeout`, and tries again after a failure that may pass. */
  async call<Name extends Action>(
    action: Name,
    input: object,
    { once, onDoubt }: CallOptions = {},
  ): Promise<Reply<Name>> {
    const body = JSON.stringify(input);
    const attempt = (): Promise<Reply<Name>> => this.attempt(action, body, onDoubt);
    for (const backoff = this.backoff(); ;) {
      try {
        return await (once ? attempt() : withRetries(attempt, this.context.signal));
      } catch (thrown) {
        const { code, message, details } = SluiceError.from(thrown, SqlState.fdwError);
        // All retries are spent, so the part that made the call is not to be fetched again.
        if ((code !== THROTTLED && code !== CONTENDED) || !(await backoff.pause()))
          throw new SluiceError(code, message, { ...details, transient: false });
      }
    }
  }

  backoff(patienceMs = this.options.timeout): Backoff {
    return new Backoff(patienceMs, this.context.signal);
  }

  private async attempt<Name extends Action>(
    action: Name,
    body: string,
    onDoubt?: () => void,
  ): Promise<Reply<Name>> {
    const request = await this.requestOf(action, body);
    let status: number;
    let text: string;
    try {
      const reply = await this.web.send(request);
      [status, text] = [reply.status, await reply.text()];
      if (status === 200) assertIntact(text, reply.header('x-amz-crc32'));
    } catch (error) {
      if (SluiceError.from(error).code !== SqlState.unableToConnect) onDoubt?.();
      throw error;
    }
    const output = status === 200 ? parseJson<Replies[Name]>(text) : undefined;
    if (output) return { ...(output as Replies[Name]), bytes: Buffer.byteLength(text) };
    if (status === 200 || status >= 500) onDoubt?.();
    throw status === 200
      ? strangeReply(`run ${action}`, "DynamoDB's")
      : dynamodbRefusal(`run ${action}`, status, text);
  }

  private async requestOf(action: Action, body: string): Promise<WebRequest> {
    const keys = await this.keys();
    if (!keys) {
      throw new SluiceError(
        SqlState.fdwOptionNameNotFound,
        'DynamoDB takes only signed requests, and no option names a key',
        {
          hint: 'Set "access_key_id" and "secret_access_key", "profile" or "instance_role".',
        },
      );
    }
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `DynamoDB_20120810.${action}`,
    };
    return signed(
      { method: 'POST', ...targetOf(this.url), headers, body },
      'dynamodb',
      this.options.region,
      keys,
    );
  }
}

/** Node has the checksum from version 20.15 on. */
function assertIntact(body: string, checksum: string | undefined): void {
  if (checksum === undefined || !('crc32' in zlib) || zlib.crc32(body) === Number(checksum)) return;
  throw new SluiceError(SqlState.connectionFailure, "DynamoDB's reply does not match its checksum", {
    transient: true,
  });
}
