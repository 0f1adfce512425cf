import type { Copy } from '../../session/contract.js';
import { decodeText } from '../bytes/decode-text.js';
import { badCopyData } from './copy-decoder.js';

const LF = '\n'.charCodeAt(0);
const CR = '\r'.charCodeAt(0);
const BACKSLASH = '\\'.charCodeAt(0);
const NONE = -1;

/** Finds the lines of text or CSV data. The first line's ending is the only one allowed, unless escaped or quoted. */
export class LineSplitter {
  lineNumber = 1;
  private readonly isCsv: boolean;
  private readonly quote: number;
  private readonly escape: number;
  private ending?: '\n' | '\r' | '\r\n';
  private unfinished: Buffer[] = [];
  private unfinishedSize = 0;
  private isQuoted = false;
  private isEscaped = false;
  /** The line ended with a CR, and the next byte will tell whether an LF belongs to that. */
  private heldLine?: string;

  constructor({ format, quote, escape }: Copy) {
    this.isCsv = format === 'csv';
    this.quote = this.isCsv ? quote.charCodeAt(0) : NONE;
    // A doubled quote needs no care here: it ends the quoting and starts it again.
    this.escape = this.isCsv ? (escape === quote ? NONE : escape.charCodeAt(0)) : BACKSLASH;
  }

  *push(chunk: Buffer): Iterable<string> {
    for (let start = 0; start < chunk.length;) {
      if (this.heldLine !== undefined) {
        const isPair = chunk[start] === LF && this.ending !== '\r';
        if (isPair) start++;
        yield* this.release(this.heldLine, isPair ? '\r\n' : '\r');
        continue;
      }
      const end = this.findEnding(chunk, start);
      if (end === chunk.length) return this.keep(chunk.subarray(start));
      const line = this.finishLine(chunk, start, end);
      if (chunk[end] === CR) this.heldLine = line;
      else yield* this.release(line, '\n');
      start = end + 1;
    }
  }

  *end(): Iterable<string> {
    if (this.heldLine !== undefined) yield* this.release(this.heldLine, '\r');
    else if (this.unfinishedSize > 0) yield this.finishLine(Buffer.alloc(0), 0, 0);
  }

  private findEnding(chunk: Buffer, start: number): number {
    const { quote, escape, isCsv } = this;
    for (let at = start; at < chunk.length; at++) {
      const byte = chunk[at];
      const { isEscaped } = this;
      this.isEscaped = byte === escape && !isEscaped && (this.isQuoted || !isCsv);
      if (byte === quote && !isEscaped) this.isQuoted = !this.isQuoted;
      if (byte !== LF && byte !== CR) continue;
      if (!this.isQuoted && !isEscaped) return at;
      if (this.isQuoted && byte === (this.ending === '\r' ? CR : LF)) this.lineNumber++;
    }
    return chunk.length;
  }

  private keep(part: Buffer): void {
    this.unfinished.push(part);
    this.unfinishedSize += part.length;
  }

  private finishLine(chunk: Buffer, start: number, end: number): string {
    if (this.unfinishedSize === 0) return decodeText(chunk, start, end);
    const line = Buffer.concat([...this.unfinished, chunk.subarray(start, end)]);
    this.unfinished = [];
    this.unfinishedSize = 0;
    return decodeText(line);
  }

  private *release(line: string, ending: '\n' | '\r' | '\r\n'): Iterable<string> {
    this.heldLine = undefined;
    this.ending ??= ending;
    if (ending !== this.ending) {
      const [name, letter] = ending === '\n' ? ['newline', 'n'] : ['carriage return', 'r'];
      throw this.isCsv
        ? badCopyData(`unquoted ${name} found in data`, `Use quoted CSV field to represent ${name}.`)
        : badCopyData(`literal ${name} found in data`, `Use "\\${letter}" to represent ${name}.`);
    }
    yield line;
    this.lineNumber++;
  }
}
