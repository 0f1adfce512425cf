import type { Limits } from '../../types/limits.js';
import { badLine } from '../file-error.js';
import { assertFieldCount, rowTooLong } from '../file-limits.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FileColumn, type FileOpener } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { readHead } from '../text/read-head.js';
import { toUtf8 } from '../text/to-utf8.js';
import { numberStyles } from '../values/number-style.js';
import { CsvBody, QUOTE_HINT, OPEN_QUOTE } from './csv-body.js';
import { detectLayout, type CsvLayout } from './detect-layout.js';
import { readCsvSql } from './read-csv-sql.js';

/** However short rows must be, the first may follow this many bytes of titles and comments. */
const LEAST_SEARCHED = 2 ** 20;

export const openCsv: FileOpener<FormatOptions> = async (source, options, context, columns) => {
  const { path, encoding } = await toUtf8(source, options.encoding, context);
  const { head, isWhole, layout } = await readLayout(path, options, columns, context.limits);
  if (!layout) return undefined;
  const { syntax, first, hasHeader, width, sample } = layout;
  assertFieldCount(width);
  if (!first.wellQuoted && (hasHeader || options.on_error !== 'skip'))
    throw badLine(first.line, 'a quoted field is not closed where it ends', QUOTE_HINT);

  const body = new CsvBody(path, layout, options, context);
  const hasTotal = await body.leaveOutTotal(isWhole ? head : undefined);
  const [isTidy, parallel] = await Promise.all([!hasTotal && body.isTidy(head), body.canBeSplit()]);
  const shape = {
    width,
    header: hasHeader || !isTidy,
    nullValue: body.nullValue,
    parallel,
  };
  const names = Array.from({ length: width }, (_, index) =>
    hasHeader ? (first.cells[index]?.trim() ?? '') : '',
  );
  const values = names.map((_, index) => sample.map(({ cells }) => cells[index] ?? ''));
  const styles = numberStyles(values, options.decimal_separator, syntax.delimiter === ';' ? ',' : '.');
  const marks = new Set(styles.map(({ decimal }) => decimal));
  return {
    path: isTidy ? path : await writeScratchFile(body.tidied(context.reject), context),
    head,
    binding: hasHeader ? 'header' : 'position',
    fields: names.map((name, index) => ({ name, numbers: styles[index] })),
    select: (pathsSql, picks) =>
      `SELECT ${selectList(picks.map(({ index }) => `f${index}`))} FROM ${readCsvSql(pathsSql, syntax, shape, context.limits)}`,
    locate: async (row) => `line ${(await body.recall([row]))[0]?.line}`,
    recall: (rows) => body.recall(rows),
    findFault: () => body.findFault(),
    continuation:
      marks.size > 1 || hasTotal
        ? undefined
        : { encoding, delimiter: syntax.delimiter, header: false, decimal_separator: [...marks][0] },
  };
};

/** Reads on until the start of the file shows a few rows. */
async function readLayout(
  path: string,
  options: FormatOptions,
  columns: readonly FileColumn[] | undefined,
  limits: Limits,
): Promise<{ head: string; isWhole: boolean; layout?: CsvLayout }> {
  const most = Math.max(limits.recordSize, LEAST_SEARCHED);
  for (let size = 1 << 15; ; size *= 8) {
    const { head, isWhole } = await readHead(path, Math.min(size, 2 * most));
    const layout = detectLayout(head, isWhole, options, columns);
    if (isWhole || (layout && (layout.sample.length > 2 || size > most))) return { head, isWhole, layout };
    if (size > most) throw rowTooLong(limits, 1, OPEN_QUOTE);
  }
}
