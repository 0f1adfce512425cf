import { StringDecoder } from 'node:string_decoder';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { literalGlob } from '../sources/file-pattern.js';
import { parseReply, unexpectedReply } from './reply-body.js';
import type { RyftNode } from './ryft-node.js';
import { cutShort, type HttpRequest, type Parameters } from './transport.js';

/** Proxies commonly refuse a request line of more than 8 KB. */
const MOST_URL_SIZE = 4000;

export interface SearchRequest {
  readonly query: string;
  /** Exact names of files or catalogs, at least one. */
  readonly files: readonly string[];
  /** At least 1: to Ryft, 0 means no records. */
  readonly limit?: number;
  /** Further parameters of `/search`, which outrank the defaults. */
  readonly parameters?: Parameters;
}

export interface Hit {
  /** The file's path, or the name of a catalog's part. */
  readonly file: string;
  readonly offset: number;
  readonly length: number;
  /** -1 where the search has no distance. */
  readonly fuzziness: number;
  readonly host?: string;
  /** The stored bytes. Ryft's own decoders trim text and round numbers, so they are never used. */
  readonly data: Buffer;
}

export interface HitBatch {
  readonly hits: readonly Hit[];
  readonly bytes: number;
}

interface RawRecord {
  readonly _index?: Omit<Hit, 'data'>;
  readonly _error?: string;
  readonly data?: string;
}

/** Searches one node and no other. It ends without throwing only if the reply was complete. Hits may repeat. */
export async function* search(node: RyftNode, request: SearchRequest): AsyncIterable<HitBatch> {
  const reply = await node.call(httpRequest(request));
  const stream = new SearchStream(node.url);
  for await (const chunk of reply.body) yield { hits: stream.push(chunk), bytes: chunk.length };
  stream.finish(request.limit ?? Infinity);
}

function httpRequest({ query, files: names, limit, parameters: overrides }: SearchRequest): HttpRequest {
  const files = names.map(literalGlob);
  const parameters = {
    format: 'raw',
    cs: true,
    fuzziness: 0,
    local: true,
    stream: true,
    stats: true,
    'share-mode': 'wait-10s',
    limit,
    ...overrides,
  };
  const fits = (...texts: string[]): boolean =>
    encodeURIComponent(texts.join('&file=')).length < MOST_URL_SIZE;
  if (fits(query, ...files)) {
    return { method: 'GET', path: '/search', parameters: { query, file: files, ...parameters } };
  }
  return {
    method: 'POST',
    path: '/search',
    parameters: fits(query) ? { query, ...parameters } : parameters,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, files }),
  };
}

/** The tagged JSON framing: one value a line, a tag and then its payload. */
class SearchStream {
  private readonly decoder = new StringDecoder();
  private pending = '';
  private tag: unknown;
  private received = 0;
  private matches: number | undefined;

  constructor(private readonly url: string) {}

  push(chunk: Buffer): Hit[] {
    const lines = this.decoder.write(chunk).split('\n');
    lines[0] = this.pending + lines[0];
    this.pending = lines.pop() ?? '';
    const hits: Hit[] = [];
    for (const line of lines) {
      if (line === '') continue;
      const value = parseReply(this.url, line);
      if (this.tag === undefined) {
        this.tag = value;
        continue;
      }
      if (this.tag === 'rec') hits.push(this.hit(value as RawRecord | null));
      else if (this.tag === 'stat') this.matches = (value as { matches?: number } | null)?.matches;
      else if (this.tag === 'err') throw this.failure(String(value));
      else throw unexpectedReply(this.url);
      this.tag = undefined;
    }
    return hits;
  }

  finish(limit: number): void {
    const hasEnded = this.tag === 'end' || (this.tag === undefined && this.pending.trim() === '"end"');
    if (!hasEnded) throw cutShort(this.url, 'it has no end mark');
    if (this.received < Math.min(this.matches ?? 0, limit)) {
      throw cutShort(this.url, `it holds ${this.received} of ${this.matches} matches`);
    }
  }

  private hit(record: RawRecord | null): Hit {
    const index = record?._index;
    if (typeof index?.file !== 'string' || typeof index.offset !== 'number') throw unexpectedReply(this.url);
    const { file, offset, length, fuzziness, host } = index;
    const data = Buffer.from(record?.data ?? '', 'base64');
    if (record?._error !== undefined || data.length < length) {
      throw this.failure(`file "${file}", offset ${offset}: ${record?._error ?? 'its data is incomplete'}`);
    }
    this.received++;
    return { file: file.replace(/^\//, ''), offset, length, fuzziness, host, data };
  }

  private failure(cause: string): SluiceError {
    return new SluiceError(SqlState.fdwError, `the search on ${this.url} failed: ${cause.trim()}`);
  }
}
