import type { Slot } from '../api/slot-connector.js';
import type { EncodedFile } from '../api/table-connector.js';
import type { Bucket, BucketPage } from '../web/bucket-store.js';
import { basePath, encodeQuery, encodeStep } from '../web/encode-path.js';
import { parseJson } from '../web/parse-json.js';
import { refusal, strangeReply } from '../web/refusal.js';
import type { WebClient, WebReply, WebRequest } from '../web/web-client.js';
import type { GcsOptions } from './gcs-options.js';
import { multipart } from './multipart.js';
import type { TokenSource } from './token-source.js';

/** As a condition, this generation means that there is no such object. */
const ABSENT = '0';

type Item = Record<'name' | 'size' | 'updated' | 'generation', string>;

interface Listing {
  readonly kind: string;
  readonly items: readonly Item[];
  readonly prefixes: readonly string[];
  readonly nextPageToken: string;
}

export class GcsBucket implements Bucket {
  private readonly objects: string;

  constructor(
    private readonly options: GcsOptions,
    private readonly client: WebClient,
    private readonly token: TokenSource,
  ) {
    this.objects = `/storage/v1/b/${options.bucket}/o`;
  }

  async page(prefix: string, pageToken: string | undefined, startOffset?: string): Promise<BucketPage> {
    const action = `list "${prefix}" in bucket "${this.options.bucket}"`;
    const fields = 'kind,nextPageToken,prefixes,items(name,size,updated,generation)';
    const path =
      this.objects +
      encodeQuery({ prefix, delimiter: '/', maxResults: '1000', fields, pageToken, startOffset });
    const listing = parseJson<Listing>(await (await this.send(action, { method: 'GET', path })).text());
    if (listing?.kind !== 'storage#objects') throw strangeReply(action, "Cloud Storage's listing");
    return {
      objects: listing.items?.map(slotOf) ?? [],
      prefixes: listing.prefixes ?? [],
      next: listing.nextPageToken,
    };
  }

  async describe(key: string): Promise<Slot> {
    const action = `read "${key}"`;
    const item = parseJson<Item>(
      await (await this.send(action, { method: 'GET', path: this.pathOf(key) })).text(),
    );
    if (item?.generation === undefined) throw strangeReply(action, "an object's description");
    return slotOf(item as Item);
  }

  async download(key: string): Promise<AsyncIterable<Uint8Array>> {
    // Otherwise an object that is stored with gzip arrives inflated, and its length cannot be checked.
    const headers = { 'accept-encoding': 'gzip' };
    return (await this.send('download it', { method: 'GET', path: `${this.pathOf(key)}?alt=media`, headers }))
      .body;
  }

  async upload(key: string, content: EncodedFile, ifGenerationMatch = ABSENT): Promise<void> {
    const path = `/upload${this.objects}${encodeQuery({ uploadType: 'multipart', ifGenerationMatch })}`;
    const action = `upload "${key}" to bucket "${this.options.bucket}"`;
    await (await this.send(action, { method: 'POST', path, ...(await multipart(key, content)) })).discard();
  }

  async remove(key: string): Promise<void> {
    await (await this.send(`remove "${key}"`, { method: 'DELETE', path: this.pathOf(key) })).discard();
  }

  private pathOf(key: string): string {
    return `${this.objects}/${encodeStep(key)}`;
  }

  private async send(action: string, request: Omit<WebRequest, 'origin'>): Promise<WebReply> {
    const { endpoint } = this.options;
    const token = await this.token();
    const reply = await this.client.send({
      ...request,
      origin: endpoint.origin,
      path: basePath(endpoint).replace(/\/storage\/v1$/, '') + request.path,
      headers: { ...request.headers, ...(token && { authorization: `Bearer ${token}` }) },
    });
    if (reply.ok) return reply;
    const failure = parseJson<{ error: { message?: string } }>(await reply.text());
    throw refusal(action, reply.status, {
      reason: failure?.error?.message,
      retryAfter: reply.header('retry-after'),
    });
  }
}

function slotOf({ name, size = '0', updated, generation }: Item): Slot {
  return { name, size: Number(size), modified: new Date(updated), version: generation };
}
