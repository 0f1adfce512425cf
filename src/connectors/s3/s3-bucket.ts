import type { Slot } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import type { KeySource } from '../aws/key-source.js';
import { signed } from '../aws/signed.js';
import { digest } from '../api/digest.js';
import type { Bucket, BucketPage } from '../web/bucket-store.js';
import { basePath, encodePath, encodeQuery, type Query } from '../web/encode-path.js';
import { childrenOf, parseXml, textOf, type XmlElement } from '../web/parse-xml.js';
import { strangeReply } from '../web/refusal.js';
import type { WebClient, WebReply, WebRequest } from '../web/web-client.js';
import { bucketUrl } from './bucket-url.js';
import type { S3Options } from './s3-options.js';
import { s3Refusal } from './s3-refusal.js';

interface S3Request extends Pick<WebRequest, 'method' | 'headers' | 'body'> {
  readonly key: string;
  readonly query?: Query;
}

export class S3Bucket implements Bucket {
  constructor(
    private readonly options: S3Options,
    private readonly client: WebClient,
    private readonly keys: KeySource,
  ) {}

  async page(prefix: string, token: string | undefined, after?: string): Promise<BucketPage> {
    const action = `list "${prefix}" in bucket "${this.options.bucket}"`;
    const query = {
      'list-type': '2',
      'encoding-type': 'url',
      delimiter: '/',
      prefix,
      'continuation-token': token,
      'start-after': token === undefined ? after : undefined,
    };
    const reply = await this.send(action, { method: 'GET', key: '', query });
    const result = await parseXml(await reply.text()).catch(() => undefined);
    const isCut = result && textOf(result, 'IsTruncated') === 'true';
    const next = isCut ? textOf(result, 'NextContinuationToken') : undefined;
    if (result?.name !== 'ListBucketResult' || (isCut && !next)) throw strangeReply(action, "S3's listing");

    const isEncoded = textOf(result, 'EncodingType') === 'url';
    const keyOf = (element: XmlElement, name: string): string => {
      const key = textOf(element, name) ?? '';
      return isEncoded ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
    };
    return {
      objects: childrenOf(result, 'Contents').map((object) =>
        slotOf(
          keyOf(object, 'Key'),
          ['Size', 'LastModified', 'ETag'].map((name) => textOf(object, name)),
        ),
      ),
      prefixes: childrenOf(result, 'CommonPrefixes').map((folder) => keyOf(folder, 'Prefix')),
      next,
    };
  }

  async describe(key: string): Promise<Slot> {
    const reply = await this.send(`read "${key}"`, { method: 'HEAD', key });
    await reply.discard();
    return slotOf(
      key,
      ['content-length', 'last-modified', 'etag'].map((name) => reply.header(name)),
    );
  }

  async download(key: string): Promise<AsyncIterable<Uint8Array>> {
    return (await this.send('download it', { method: 'GET', key })).body;
  }

  async upload(key: string, body: EncodedFile, version: string | undefined): Promise<void> {
    const headers = {
      ...(version === undefined ? { 'if-none-match': '*' } : { 'if-match': version }),
      'x-amz-content-sha256': await digest(body.open()),
    };
    const action = `upload "${key}" to bucket "${this.options.bucket}"`;
    await (await this.send(action, { method: 'PUT', key, headers, body })).discard();
  }

  async remove(key: string): Promise<void> {
    await (await this.send(`remove "${key}"`, { method: 'DELETE', key })).discard();
  }

  private async send(action: string, { method, key, query, headers, body }: S3Request): Promise<WebReply> {
    const { region } = this.options;
    const url = bucketUrl(this.options);
    const path = (key === '' ? url.pathname : `${basePath(url)}/${encodePath(key)}`) + encodeQuery(query);
    const keys = await this.keys();
    const request = { method, origin: url.origin, path, headers, body };
    const reply = await this.client.send(keys ? await signed(request, 's3', region, keys) : request);
    if (reply.ok) return reply;
    throw await s3Refusal(action, reply, region, headers?.['if-match'] !== undefined);
  }
}

function slotOf(name: string, [size, modified, version]: readonly (string | undefined)[]): Slot {
  return {
    name,
    size: size === undefined ? undefined : Number(size),
    modified: modified === undefined ? undefined : new Date(modified),
    version,
  };
}
