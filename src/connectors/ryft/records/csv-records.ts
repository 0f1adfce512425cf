import { malformed } from './field-value.js';

const QUOTE = 0x22;
const LINE_FEED = 0x0a;

/** An empty cell is NULL unless it is quoted. */
export type Cells = readonly (string | null)[];

export function parseCsvRecord(record: string, delimiter: string): Cells {
  const line = record.replace(/\r?\n?$/, '');
  const cells: (string | null)[] = [];
  for (let start = 0; start <= line.length;) {
    let end: number;
    if (line[start] === '"') {
      end = closingQuote(line, start) + 1;
      if (end < line.length && line[end] !== delimiter)
        throw malformed('csv', 'text follows a closing quote');
      cells.push(line.slice(start + 1, end - 1).replaceAll('""', '"'));
    } else {
      end = line.indexOf(delimiter, start);
      if (end < 0) end = line.length;
      const cell = line.slice(start, end);
      if (cell.includes('\r')) throw malformed('csv', 'a line ends in CR alone, where LF or CRLF belongs');
      cells.push(cell || null);
    }
    start = end + 1;
  }
  return cells;
}

/** Undefined for a line of white space alone. Fails if the record has another number of cells than the first line. */
export function cellsOfWidth(cells: Cells, width: number): Cells | undefined {
  if (cells.length === width) return cells;
  if (cells.length === 1 && cells[0]?.trim() === '') return undefined;
  throw malformed('csv', `it has ${cells.length} cells, and the first line has ${width}`);
}

function closingQuote(line: string, opening: number): number {
  let quote = line.indexOf('"', opening + 1);
  while (quote >= 0 && line[quote + 1] === '"') quote = line.indexOf('"', quote + 2);
  if (quote < 0) throw malformed('csv', 'a quote is not closed');
  return quote;
}

export interface CsvLine {
  readonly offset: number;
  readonly data: Buffer;
}

/** Cuts a file into records, at the line ends that lie outside quotes. Blank lines are no records. */
export class CsvSplitter {
  private pending: Buffer[] = [];
  private offset = 0;
  private state: 'cell-start' | 'bare' | 'quoted' | 'after-quote' = 'cell-start';

  constructor(private readonly delimiter: string) {}

  push(chunk: Buffer): CsvLine[] {
    const delimiter = this.delimiter.charCodeAt(0);
    const lines: CsvLine[] = [];
    const isFirst = this.offset === 0 && this.pending.length === 0;
    let start = isFirst && chunk.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0;
    this.offset += start;
    for (let index = start; index < chunk.length; index++) {
      const byte = chunk[index];
      if (this.state === 'quoted') this.state = byte === QUOTE ? 'after-quote' : 'quoted';
      else if (byte === QUOTE && this.state !== 'bare') this.state = 'quoted';
      else this.state = byte === delimiter || byte === LINE_FEED ? 'cell-start' : 'bare';
      if (byte !== LINE_FEED || this.state === 'quoted') continue;
      this.pending.push(chunk.subarray(start, index));
      lines.push(...this.end());
      start = index + 1;
    }
    this.pending.push(chunk.subarray(start));
    return lines;
  }

  /** The record that no line end has closed. */
  end(): CsvLine[] {
    const line = { offset: this.offset, data: Buffer.concat(this.pending) };
    this.pending = [];
    this.offset += line.data.length + 1;
    return line.data.length > 1 || line.data.toString().replace('\r', '') !== '' ? [line] : [];
  }
}
