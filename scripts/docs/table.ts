/** A row's cells in Markdown, by the titles of their columns. */
export type Row = Readonly<Record<string, string>>;

/** What there is to list, by the name of each option or flag. */
export type Listing = ReadonlyMap<string, Row>;

/** Leaves out a column that is empty throughout. */
export function markdownTable(rows: readonly Row[]): string {
  const titles = Object.keys(rows[0] ?? {}).filter((title) => rows.some((row) => row[title]));
  const line = (cells: readonly string[]): string =>
    `|${cells.map((cell) => (cell ? ` ${cell.replaceAll('|', '\\|')} ` : ' ')).join('|')}|\n`;
  const body = rows.map((row) => line(titles.map((title) => row[title] ?? '')));
  return [line(titles), `|${'-|'.repeat(titles.length)}\n`, ...body].join('');
}

export function code(text: string): string {
  return `\`${text}\``;
}

/** Descriptions are plain text. What they quote, and words that only a program would use, become code. */
export function prose(text: string): string {
  const literal =
    /"([^"]+)"|`([^`]+)`|(?<![^\s(])(?:--\w|~\/|[./#]\w|\S*(?:[_=\\]|:\/\/|sluice\.\w))\S*?(?=[.,;:)]*(?:\s|$))/g;
  const marked = text.replace(literal, (word, quoted?: string, ticked?: string) =>
    code(quoted ?? ticked ?? word),
  );
  return marked.charAt(0).toUpperCase() + marked.slice(1).replace(/\.$/, '');
}
