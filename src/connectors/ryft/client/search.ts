import { literalGlob } from '../sources/file-pattern.js';
import { bytesOf, parseReply, unexpectedReply } from './reply-body.js';
import type { RyftNode } from './ryft-node.js';
import { searchFailure, SearchStream, type Hit } from './search-stream.js';
import type { HttpRequest, Parameters } from './transport.js';

/** Proxies commonly refuse a request line of more than 8 KB. */
const MOST_URL_SIZE = 4000;

export interface SearchRequest {
  readonly query: string;
  /** Exact names of files or catalogs, at least one. */
  readonly files: readonly string[];
  readonly limit?: number;
  /** Further parameters of `/search`, which outrank the defaults. */
  readonly parameters?: Parameters;
}

export interface HitBatch {
  readonly hits: readonly Hit[];
  readonly bytes: number;
}

interface CountReply {
  readonly errors?: readonly string[];
  readonly stats?: { readonly matches?: number };
  readonly matches?: number;
}

/** Searches one node and no other. It ends without throwing only if the reply was complete. Hits may repeat. */
export async function* search(node: RyftNode, request: SearchRequest): AsyncIterable<HitBatch> {
  const reply = await node.call(httpRequest('/search', request));
  const stream = new SearchStream(node.url);
  for await (const chunk of reply.body) yield { hits: stream.push(chunk), bytes: chunk.length };
  stream.finish();
}

/** How many matches one node finds, and the size of its reply. */
export async function count(
  node: RyftNode,
  request: SearchRequest,
): Promise<{ matches: number; bytes: number }> {
  const parameters = { ...request.parameters, format: undefined, stream: false };
  const body = await bytesOf(await node.call(httpRequest('/count', { ...request, parameters })));
  const reply = parseReply(node.url, body.toString()) as CountReply | null;
  if (reply?.errors?.length) throw searchFailure(node.url, reply.errors.join('; '));
  // Before version 0.14 the statistics were the whole reply.
  const matches = reply?.stats?.matches ?? reply?.matches;
  if (typeof matches !== 'number') throw unexpectedReply(node.url);
  return { matches, bytes: body.length };
}

function httpRequest(
  path: string,
  { query, files: names, limit, parameters: overrides }: SearchRequest,
): HttpRequest {
  const files = names.map(literalGlob);
  const parameters = {
    format: 'raw',
    cs: true,
    fuzziness: 0,
    local: true,
    stream: true,
    // The statistics prove a reply complete, but make a server count on beyond a limit.
    stats: limit === undefined,
    'share-mode': 'wait-10s',
    limit,
    ...overrides,
  };
  const fits = (...texts: string[]): boolean =>
    encodeURIComponent(texts.join('&file=')).length < MOST_URL_SIZE;
  if (fits(query, ...files)) {
    return { method: 'GET', path, parameters: { query, file: files, ...parameters } };
  }
  return {
    method: 'POST',
    path,
    parameters: fits(query) ? { query, ...parameters } : parameters,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, files }),
  };
}
