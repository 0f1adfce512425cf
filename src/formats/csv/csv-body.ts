import { stat } from 'node:fs/promises';
import type { SluiceError } from '../../errors/sluice-error.js';
import { escapeRegex } from '../escape-regex.js';
import { readEnd } from '../file-ends.js';
import { badLine } from '../file-error.js';
import { isTooLong, rowTooLong } from '../file-limits.js';
import type { FormatOptions } from '../format-options.js';
import type { BadRow, FormatContext } from '../opened-file.js';
import { pickRows } from '../pick-rows.js';
import { lineChunks } from '../text/line-chunks.js';
import { someChunk } from '../text/some-chunk.js';
import type { CsvRecord } from './csv-syntax.js';
import type { CsvLayout } from './detect-layout.js';
import { assertTotalIsSkipped, LEAST_SUMMED_ROWS, looksLikeTotal } from './total-row.js';

/** DuckDB shares a file among threads only in pieces of several megabytes. */
const LEAST_SPLIT_SIZE = 1_000_000;

/** Room for a row of totals and the blank rows below it. */
const TAIL_SIZE = 1 << 14;

export const OPEN_QUOTE = ', or a quote in it is never closed';

export const QUOTE_HINT = `Set the option "escape" to '\\' if the file escapes quotes so, or "quote" to '' if it has no quoting.`;

/** The rows of a CSV file in UTF-8, without the header and all else that is no row. */
export class CsvBody {
  private totalLine: number | undefined;

  constructor(
    private readonly path: string,
    private readonly layout: CsvLayout,
    private readonly options: FormatOptions,
    private readonly context: FormatContext,
  ) {}

  /** The text that DuckDB is to read as NULL. It takes none with the escape in it, such as MySQL's `\N`. */
  get nullValue(): string | undefined {
    const { quote, escape } = this.layout.syntax;
    const { null_value } = this.options;
    return escape !== quote && null_value?.includes(escape) ? undefined : null_value;
  }

  /** Whether the last row is a total, which then is no row of the body. `whole` is the file's text, if that is at hand. */
  async leaveOutTotal(whole: string | undefined): Promise<boolean> {
    const { syntax, sample } = this.layout;
    if (this.options.total_row === 'keep' || sample.length <= LEAST_SUMMED_ROWS) return false;
    const lines = (whole ?? (await readEnd(this.path, TAIL_SIZE)).toString())
      .slice(-TAIL_SIZE)
      .split(/[\r\n]/);
    if (!this.isTotal(lines.findLast((text) => !syntax.isBlank(text) && !syntax.isComment(text))))
      return false;
    // Only reading from the start shows that the line is not the end of a quoted field.
    let last: CsvRecord | undefined;
    for await (const rows of this.rows()) last = rows.findLast(({ text }) => !syntax.isBlank(text)) ?? last;
    if (!last || !this.isTotal(last.text)) return false;
    assertTotalIsSkipped(this.options, `line ${last.line}`);
    this.totalLine = last.line;
    return true;
  }

  /** Whether DuckDB can read the file as it is: it starts with its first row, has one kind of line end and no filler. */
  async isTidy(head: string): Promise<boolean> {
    const { first, syntax, isSpaced } = this.layout;
    if (isSpaced || first.line > 1 || /[\r\n]/.test(first.text) || this.options.comment !== undefined)
      return false;
    if (this.options.on_error === 'skip' || this.nullValue !== this.options.null_value) return false;
    const lineEnd = /\r\n?|\n/.exec(head)?.[0] ?? '\n';
    if (lineEnd === '\r') return false;
    const filler = `[ \\t\\x1a${escapeRegex(Buffer.from(syntax.delimiter).toString('latin1'))}]`;
    const blank =
      first.cells.length === 1 ? `(?:${filler}*[\\r\\n]|${filler}+$)` : `${filler}+(?:[\\r\\n]|$)`;
    const [startsBlank, hasBlank] = [new RegExp(`^${blank}`), new RegExp(`\\n${blank}`)];
    return !(await someChunk(this.path, this.context, `untidy ${lineEnd} ${blank}`, (bytes) => {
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
    return !(await someChunk(this.path, this.context, `spans lines ${quote}${escape}`, mayOpenField));
  }

  /** The good rows alone, below a header that stands in for the file's own. */
  async *tidied(reject?: (row: BadRow) => void): AsyncGenerator<string> {
    const { width, syntax, isSpaced } = this.layout;
    const ownNull = this.nullValue === undefined && this.options.null_value;
    const line = ({ text }: CsvRecord): string => {
      const tight = isSpaced ? syntax.withoutSpacing(text) : text;
      return `${ownNull ? syntax.emptied(tight, ownNull) : tight}\n`;
    };
    yield `${Array.from({ length: width }, () => 'f').join(syntax.delimiter)}\n`;
    for await (const rows of this.goodRows(reject)) yield rows.map(line).join('');
  }

  recall(rows: readonly number[]): Promise<CsvRecord[]> {
    return pickRows(this.goodRows(), rows);
  }

  async findFault(): Promise<SluiceError | undefined> {
    for await (const rows of this.goodRows()) {
      for (const { text, line } of rows) {
        const fault = this.faultOf(text);
        if (fault) return badLine(line, fault.message, fault.hint);
        if (isTooLong([text], this.context.limits)) return rowTooLong(this.context.limits, line);
      }
    }
    return undefined;
  }

  private isTotal(record = ''): boolean {
    const { syntax, first, hasHeader } = this.layout;
    const { cells, wellQuoted } = syntax.cells(record);
    const [label = ''] = cells.filter((cell) => cell !== '');
    // Sluice writes such a word in quotes, which a program that quotes all texts puts in the header too.
    const isQuoted = syntax.quote !== '' && record.includes(syntax.quote + label);
    const quotesAll = hasHeader && first.text.startsWith(syntax.quote);
    return wellQuoted && looksLikeTotal(cells) && (!isQuoted || quotesAll);
  }

  private faultOf(record: string): { message: string; hint: string } | undefined {
    const { first, width, syntax, hasHeader, isSpaced } = this.layout;
    const text = isSpaced ? syntax.withoutSpacing(record) : record;
    const { cells, wellQuoted } = syntax.cells(text);
    if (!wellQuoted) return { message: 'a quoted field is not closed where it ends', hint: QUOTE_HINT };
    if (cells.length >= width && text.endsWith(syntax.delimiter.repeat(cells.length - width)))
      return undefined;
    const model = `${hasHeader ? 'the header' : 'the first row'} (line ${first.line})`;
    const expected = `${first.cells.length === width ? model : 'the usual row'} has ${width}`;
    return {
      message: `the row has ${cells.length} ${cells.length === 1 ? 'field' : 'fields'}, but ${expected}`,
      hint: `Fields were split at ${JSON.stringify(syntax.delimiter)}. The options "delimiter" and "skip_lines" change that.`,
    };
  }

  /** Unless bad rows are skipped, all are taken for good until DuckDB fails on one. */
  private async *goodRows(reject?: (row: BadRow) => void): AsyncGenerator<CsvRecord[]> {
    const isGood = (record: CsvRecord): boolean => {
      const fault = this.faultOf(record.text);
      if (fault) reject?.({ ...record, message: fault.message });
      return !fault;
    };
    for await (const rows of this.rows()) yield this.options.on_error === 'skip' ? rows.filter(isGood) : rows;
  }

  private async *rows(): AsyncGenerator<CsvRecord[]> {
    const { syntax } = this.layout;
    const { limits } = this.context;
    let rest: CsvRecord | undefined;
    for await (const bytes of lineChunks(this.path, this.context)) {
      const text = rest ? rest.text + bytes.toString() : bytes.toString().replace(/^\uFEFF/, '');
      const split = syntax.split(text, false, rest?.line, limits.recordSize);
      yield split.records.filter((record) => this.isRow(record));
      rest = split.rest;
      if (rest.text.length > limits.recordSize + 2) throw rowTooLong(limits, rest.line, OPEN_QUOTE);
    }
    if (rest) yield syntax.split(rest.text, true, rest.line).records.filter((record) => this.isRow(record));
  }

  private isRow({ text, line }: CsvRecord): boolean {
    const { first, width, syntax, hasHeader } = this.layout;
    if (line < first.line + (hasHeader ? 1 : 0) || line === this.totalLine || syntax.isComment(text))
      return false;
    if (!syntax.isBlank(text)) return true;
    return this.options.skip_blank_rows === false && syntax.cells(text).cells.length === width;
  }
}
