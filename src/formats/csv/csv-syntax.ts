import { escapeRegex } from '../escape-regex.js';
import type { FormatOptions } from '../format-options.js';
import { countLineEnds } from '../text/line-chunks.js';

export interface CsvRecord {
  /** Without its line end. */
  readonly text: string;
  /** The line on which it starts. */
  readonly line: number;
}

/**
 * Splits CSV as DuckDB does. DuckDB reads the rows; this looks at a file's start, tidies untidy files and finds the
 * lines that errors name.
 */
export class CsvSyntax {
  readonly quote: string;
  readonly escape: string;
  private readonly comment: string | undefined;
  private readonly skipsBadRows: boolean;
  private readonly record: RegExp;
  private readonly field: RegExp;
  private readonly escaped: RegExp;
  private readonly blank: RegExp;

  constructor(
    readonly delimiter: string,
    options: Pick<FormatOptions, 'quote' | 'escape' | 'comment' | 'on_error'>,
  ) {
    this.quote = options.quote ?? '"';
    this.escape = this.quote && (options.escape ?? this.quote);
    this.comment = options.comment;
    this.skipsBadRows = options.on_error === 'skip';
    const [d, q, e] = [delimiter, this.quote, this.escape].map(escapeRegex);
    const inner = `[^${q}${e}]*(?:${e}${e === q ? q : '[^]?'}[^${q}${e}]*)*`;
    const open = q ? `${delimiter === ' ' ? '' : ' ?'}${q}` : '(?!)';
    const close = q && `${q}?`;
    const rest = delimiter.length === 1 ? `[^${d}\\r\\n]*` : `(?:(?!${d})[^\\r\\n])*`;
    const field = `(?:${open}${inner}${close})?${rest}`;
    const comment = this.comment ? `${escapeRegex(this.comment)}[^\\r\\n]*|` : '';
    this.record = new RegExp(`(${comment}${field}(?:${d}${field})*)(\\r\\n?|\\n|$)`, 'y');
    this.field = new RegExp(`(?:${open}(${inner})(${close}))?(${rest})(${d}|$)`, 'y');
    this.escaped = new RegExp(`${e}([${q}${e}])`, 'g');
    this.blank = new RegExp(`^(?:[ \\t\\x1a]|${d})*$`);
  }

  /**
   * The records of `text`, and what is left after the last line end unless the text `isWhole`. Where bad rows are
   * skipped, a quote that is not closed well within `longest` characters spoils its own line, and not those below.
   */
  split(
    text: string,
    isWhole: boolean,
    firstLine = 1,
    longest = Infinity,
  ): { records: CsvRecord[]; rest: CsvRecord } {
    const records: CsvRecord[] = [];
    let [at, line] = [0, firstLine];
    while (at < text.length) {
      this.record.lastIndex = at;
      const found = this.record.exec(text) ?? [];
      const isSettled = Boolean(found[2]) || isWhole || text.length - at > longest;
      const [all = '', record = '', end] = (isSettled && this.spoiledLine(found[1] ?? '')) || found;
      if (!end && !isWhole) break;
      records.push({ text: record, line });
      line += 1 + countLineEnds(record);
      at += all.length;
    }
    return { records, rest: { text: text.slice(at), line } };
  }

  /** A record's values. It is not `wellQuoted` if a quote stays open, or text follows a closing one. */
  cells(record: string): { cells: string[]; wellQuoted: boolean } {
    const cells: string[] = [];
    let wellQuoted = true;
    this.field.lastIndex = 0;
    for (;;) {
      const [, quoted, closed, rest = '', delimiter] = this.field.exec(record) ?? [];
      if (quoted !== undefined && (!closed || /[^ ]/.test(rest))) wellQuoted = false;
      cells.push(quoted === undefined ? rest : quoted.replace(this.escaped, '$1'));
      if (!delimiter) return { cells, wellQuoted };
    }
  }

  /** The record without the one space that may follow each delimiter. */
  withoutSpacing(record: string): string {
    return record.replace(new RegExp(this.field, 'gy'), (field, ...rest: unknown[]) =>
      rest.at(-2) !== 0 && field.startsWith(' ') ? field.slice(1) : field,
    );
  }

  /** The record with nothing in each unquoted field that is `text`. */
  emptied(record: string, text: string): string {
    if (!record.includes(text)) return record;
    return record.replace(new RegExp(this.field, 'gy'), (field, ...groups: string[]) => {
      const delimiter = groups[3] ?? '';
      return field === text + delimiter ? delimiter : field;
    });
  }

  isBlank(record: string): boolean {
    return this.blank.test(record);
  }

  isComment(record: string): boolean {
    return this.comment !== undefined && record.startsWith(this.comment);
  }

  private spoiledLine(record: string): RegExpExecArray | undefined {
    const first = this.skipsBadRows ? /^([^\r\n]*)(\r\n?|\n)/.exec(record) : null;
    return first && !this.cells(record).wellQuoted ? first : undefined;
  }
}
