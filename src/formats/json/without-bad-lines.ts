import type { FormatContext } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { numberedLines, type NumberedLine } from '../text/numbered-lines.js';
import { readHead } from '../text/read-head.js';
import { findJsonFault, recordFault, shapeOf } from './json-records.js';

/**
 * The path of a copy in which each line that is no row is blank, so that the others keep their numbers. Where objects
 * span lines, nothing says where a broken one ends, and the file is left as it is.
 */
export async function withoutBadLines(path: string, context: FormatContext): Promise<string> {
  const { head, isWhole } = await readHead(path);
  const shape = shapeOf(head, isWhole);
  if (shape !== 'newline_delimited') {
    // It may be only the first line that is broken.
    const lines = head.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    const rows = lines.filter((line) => line.startsWith('{') && !recordFault(line));
    const isLines = 2 * rows.length >= lines.length + (shape === 'array' ? 1 : 0);
    if (!isLines || !(await findJsonFault(path, shape, context))) return path;
  }
  const kept = (line: NumberedLine): string => {
    const text = line.text.trim();
    const message = text && recordFault(text);
    if (message) context.reject?.({ ...line, message });
    return message ? '\n' : `${text}\n`;
  };
  async function* content(): AsyncGenerator<string> {
    for await (const lines of numberedLines(path, context)) yield lines.map(kept).join('');
  }
  return writeScratchFile(content(), context);
}
