import { StringDecoder } from 'node:string_decoder';
import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';
import { parseReply, unexpectedReply } from './reply-body.js';
import { cutShort } from './transport.js';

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

interface RawRecord {
  readonly _index?: Omit<Hit, 'data'>;
  readonly _error?: string;
  readonly data?: string;
}

/** The tagged JSON framing: one value a line, a tag and then its payload. */
export class SearchStream {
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
      else if (this.tag === 'err') throw searchFailure(this.url, String(value));
      else throw unexpectedReply(this.url);
      this.tag = undefined;
    }
    return hits;
  }

  finish(): void {
    const hasEnded = this.tag === 'end' || (this.tag === undefined && this.pending.trim() === '"end"');
    if (!hasEnded) throw cutShort(this.url, 'it has no end mark');
    if (this.received < (this.matches ?? 0)) {
      throw cutShort(this.url, `it holds ${this.received} of ${this.matches} matches`);
    }
  }

  private hit(record: RawRecord | null): Hit {
    const index = record?._index;
    if (typeof index?.file !== 'string' || typeof index.offset !== 'number') throw unexpectedReply(this.url);
    const { file, offset, length, fuzziness, host } = index;
    const data = Buffer.from(record?.data ?? '', 'base64');
    if (record?._error !== undefined || data.length < length) {
      throw searchFailure(
        this.url,
        `file "${file}", offset ${offset}: ${record?._error ?? 'its data is incomplete'}`,
      );
    }
    this.received++;
    return { file: file.replace(/^\//, ''), offset, length, fuzziness, host, data };
  }
}

export function searchFailure(url: string, cause: string): SluiceError {
  return new SluiceError(SqlState.fdwError, `the search on ${url} failed: ${cause.trim()}`);
}
