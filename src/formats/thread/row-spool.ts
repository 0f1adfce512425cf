import { appendFileSync, writeFileSync } from 'node:fs';

const BUFFER_SIZE = 1 << 20;
export const USUAL_ROW_SIZE = 1 << 24;

export interface SpooledRows {
  readonly path: string;
  /** No line has more bytes. */
  readonly rowSize: number;
}

/** Takes the rows that a thread decodes, and writes them as lines of JSON, in which any text is safe. */
export class RowSpool {
  private pending = '';
  private rowSize = USUAL_ROW_SIZE;

  constructor(private readonly path: string) {
    writeFileSync(path, '');
  }

  /** `origin` is the row's number or line in its file. A row may end early. */
  add(origin: number, row: readonly (string | null | undefined)[]): void {
    const line = `{"origin":${origin},"row":${JSON.stringify(row)}}\n`;
    this.rowSize = Math.max(this.rowSize, 3 * line.length);
    this.pending += line;
    if (this.pending.length > BUFFER_SIZE) this.flush();
  }

  finish(): SpooledRows {
    this.flush();
    return { path: this.path, rowSize: this.rowSize };
  }

  private flush(): void {
    appendFileSync(this.path, this.pending);
    this.pending = '';
  }
}
