import { stat } from 'node:fs/promises';
import type { SluiceError } from '../../errors/sluice-error.js';
import { badLine } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { lineChunks, someChunk } from '../text/line-chunks.js';
import { escapeRegex, type CsvRecord } from './csv-syntax.js';
import type { CsvLayout } from './detect-layout.js';
import { MAX_RECORD_SIZE } from './read-csv-sql.js';

/** DuckDB shares a file among threads only in pieces of several megabytes. */
const LEAST_SPLIT_SIZE = 1_000_000;

const QUOTE_HINT = `Set the option "escape" to '\\' if the file escapes quotes so, or "quote" to '' if it has no quoting.`;

/** The rows of a CSV file in UTF-8, without the header and all else that is no row. */
export class CsvBody {
  constructor(
    private readonly path: string,
    private readonly layout: CsvLayout,
    private readonly options: FormatOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether DuckDB can read the file as it is: it starts with its first row, has one kind of line end and no filler. */
  async isTidy(head: string): Promise<boolean> {
    const { first, syntax, isSpaced } = this.layout;
    if (isSpaced || first.line > 1 || /[\r\n]/.test(first.text) || this.options.comment !== undefined)
      return false;
    const lineEnd = /\r\n?|\n/.exec(head)?.[0] ?? '\n';
    if (lineEnd === '\r') return false;
    const filler = `[ \\t\\x1a${escapeRegex(Buffer.from(syntax.delimiter).toString('latin1'))}]`;
    const blank =
      first.cells.length === 1 ? `(?:${filler}*[\\r\\n]|${filler}+$)` : `${filler}+(?:[\\r\\n]|$)`;
    const [startsBlank, hasBlank] = [new RegExp(`^${blank}`), new RegExp(`\\n${blank}`)];
    return !(await someChunk(this.path, this.signal, `untidy ${lineEnd} ${blank}`, (bytes) => {
      const text = bytes.toString('latin1');
      const isMixed = lineEnd === '\n' ? text.includes('\r') : /\r(?!\n)|(?<!\r)\n/.test(text);
      return isMixed || startsBlank.test(text) || hasBlank.test(text);
    }));
  }

  /**
   * Whether DuckDB may share the file among threads. Each guesses where its first row starts, and lines within a
   * quoted field can mislead it.
   */
  async canBeSplit(): Promise<boolean> {
    const { quote, escape } = this.layout.syntax;
    if (quote === '' || (await stat(this.path)).size < LEAST_SPLIT_SIZE) return true;
    const q = escapeRegex(quote);
    const plain = `[^${q}\\r\\n]*`;
    const opensField = new RegExp(`^${plain}${q}${plain}(?:${q}${plain}${q}${plain})*(?![^\\r\\n])`, 'm');
    const mayOpenField = (bytes: Buffer): boolean =>
      bytes.includes(quote) &&
      ((escape !== quote && bytes.includes(escape)) || opensField.test(bytes.toString('latin1')));
    return !(await someChunk(this.path, this.signal, `spans lines ${quote}${escape}`, mayOpenField));
  }

  /** The rows alone, below a header that stands in for the file's own. */
  async *tidied(): AsyncGenerator<string> {
    const { first, syntax, isSpaced } = this.layout;
    const line = ({ text }: CsvRecord): string => `${isSpaced ? syntax.withoutSpacing(text) : text}\n`;
    yield `${first.cells.map(() => 'f').join(syntax.delimiter)}\n`;
    for await (const rows of this.rows()) yield rows.map(line).join('');
  }

  async lineOf(row: number): Promise<number | undefined> {
    let left = row;
    for await (const rows of this.rows()) {
      if (left <= rows.length) return rows[left - 1]?.line;
      left -= rows.length;
    }
    return undefined;
  }

  async findFault(): Promise<SluiceError | undefined> {
    const { first, syntax, hasHeader } = this.layout;
    const width = first.cells.length;
    for await (const rows of this.rows()) {
      for (const { text, line } of rows) {
        const { cells, wellQuoted } = syntax.cells(text);
        if (!wellQuoted) return badLine(line, 'a quoted field is not closed where it ends', QUOTE_HINT);
        if (cells.length < width || cells.slice(width).some((cell) => cell !== '')) {
          const expected = `${hasHeader ? 'the header' : 'the first row'} (line ${first.line}) has ${width}`;
          return badLine(
            line,
            `the row has ${cells.length} ${cells.length === 1 ? 'field' : 'fields'}, but ${expected}`,
            `Fields were split at ${JSON.stringify(syntax.delimiter)}. The options "delimiter" and "skip_lines" change that.`,
          );
        }
      }
    }
    return undefined;
  }

  private async *rows(): AsyncGenerator<CsvRecord[]> {
    const { syntax } = this.layout;
    let rest: CsvRecord | undefined;
    for await (const bytes of lineChunks(this.path, this.signal)) {
      const text = rest ? rest.text + bytes.toString() : bytes.toString().replace(/^\uFEFF/, '');
      const split = syntax.split(text, false, rest?.line);
      yield split.records.filter((record) => this.isRow(record));
      rest = split.rest;
      if (rest.text.length > MAX_RECORD_SIZE) {
        throw badLine(
          rest.line,
          'the row is longer than 16 MB, or a quote in it is never closed',
          QUOTE_HINT,
        );
      }
    }
    if (rest?.text && this.isRow(rest)) yield [rest];
  }

  private isRow({ text, line }: CsvRecord): boolean {
    const { first, syntax, hasHeader } = this.layout;
    if (line < first.line + (hasHeader ? 1 : 0) || syntax.isComment(text)) return false;
    if (!syntax.isBlank(text)) return true;
    return this.options.skip_blank_rows === false && syntax.cells(text).cells.length === first.cells.length;
  }
}
