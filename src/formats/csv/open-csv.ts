import { badLine } from '../file-error.js';
import type { FormatOptions } from '../format-options.js';
import { selectList, type FileColumn, type FileOpener } from '../opened-file.js';
import { writeScratchFile } from '../scratch-file.js';
import { readHead, toUtf8 } from '../text/to-utf8.js';
import { numberStyles } from '../values/number-style.js';
import { CsvBody } from './csv-body.js';
import { detectLayout, type CsvLayout } from './detect-layout.js';
import { MAX_RECORD_SIZE, readCsvSql } from './read-csv-sql.js';

export const openCsv: FileOpener<FormatOptions> = async (source, options, context, columns) => {
  const { path, encoding } = await toUtf8(source, options.encoding, context);
  const { head, layout } = await readLayout(path, options, columns);
  if (!layout) return undefined;
  const { syntax, first, hasHeader, width, sample } = layout;
  if (!first.wellQuoted && (hasHeader || options.on_error !== 'skip'))
    throw badLine(first.line, 'a quoted field is not closed where it ends');

  const body = new CsvBody(path, layout, options, context.signal);
  const [isTidy, parallel] = await Promise.all([body.isTidy(head), body.canBeSplit()]);
  const shape = {
    width,
    header: hasHeader || !isTidy,
    nullValue: options.null_value,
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
      `SELECT ${selectList(picks.map(({ index }) => `f${index}`))} FROM ${readCsvSql(pathsSql, syntax, shape)}`,
    locate: async (row) => `line ${(await body.recall([row]))[0]?.line}`,
    recall: (rows) => body.recall(rows),
    findFault: () => body.findFault(),
    continuation:
      marks.size > 1
        ? undefined
        : { encoding, delimiter: syntax.delimiter, header: false, decimal_separator: [...marks][0] },
  };
};

/** Reads on until the start of the file shows a few rows. */
async function readLayout(
  path: string,
  options: FormatOptions,
  columns: readonly FileColumn[] | undefined,
): Promise<{ head: string; layout?: CsvLayout }> {
  for (let size = 1 << 15; ; size *= 8) {
    const { head, isWhole } = await readHead(path, size);
    const layout = detectLayout(head, isWhole, options, columns);
    if (isWhole || (layout && (layout.sample.length > 2 || size > MAX_RECORD_SIZE))) return { head, layout };
    if (size > MAX_RECORD_SIZE) throw badLine(1, 'no row ends within the first 16 MB');
  }
}
