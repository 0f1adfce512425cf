import type { BadRow } from '../../formats/opened-file.js';

const MOST_KEPT = 1000;
const MOST_LENGTH = 1000;

export interface Reject extends BadRow {
  readonly file: string;
}

/** The bad rows that a scan has left out: all of them counted, and the first ones kept. */
export class Rejects {
  readonly counts = new Map<string, number>();
  readonly kept: Reject[] = [];

  get room(): number {
    return MOST_KEPT - this.kept.length;
  }

  add(file: string, row: BadRow): void {
    this.count(file, 1);
    if (this.room > 0)
      this.kept.push({ ...row, file, message: shown(row.message), text: row.text && shown(row.text) });
  }

  addAll(other: Rejects): void {
    this.kept.push(...other.kept.slice(0, this.room));
    for (const [file, rows] of other.counts) this.count(file, rows);
  }

  /** For rows that there is no room to keep. */
  count(file: string, rows: number): void {
    this.counts.set(file, (this.counts.get(file) ?? 0) + rows);
  }
}

/** A copy, since a slice of a string keeps all of that string alive. No value of SQL holds a NUL. */
function shown(text: string): string {
  return Buffer.from(text.slice(0, MOST_LENGTH).replaceAll('\0', '\uFFFD')).toString();
}
