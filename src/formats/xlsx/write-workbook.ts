import { createWriteStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { Limits } from '../../types/limits.js';
import { LOST_ROW } from '../csv/csv-lines.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn } from '../opened-file.js';
import { readTextRows } from '../thread/read-text-rows.js';
import { columnLetters, MOST_ROWS } from './cell-address.js';
import { cellXml, textCellXml } from './cell-xml.js';
import { DECLARATION, fixedParts, MAIN_NAMESPACE, OWN_COMMENT, SHEET_PART } from './fixed-parts.js';
import { WorkbookArchive } from './workbook-archive.js';

interface WorkbookRequest {
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
  readonly sparePath: string;
  /** A workbook that Sluice wrote, whose rows come first. */
  readonly earlier: string | undefined;
  readonly options: FormatOptions;
  readonly columns: readonly FileColumn[];
}

/** Wide enough for a timestamp, which Excel would otherwise show as `####`. */
const COLUMN_WIDTH = 20;
const SHEET_END = '</sheetData></worksheet>';

/** Streams rows of texts into a workbook. */
export async function writeWorkbook(request: WorkbookRequest): Promise<void> {
  const { target, options } = request;
  const zip = new ZipFile();
  for (const [name, xml] of Object.entries(fixedParts(options.sheet ?? 'Sheet1'))) {
    zip.addBuffer(Buffer.from(DECLARATION + xml), name);
  }
  const sheet = Readable.from(sheetXml(request), { objectMode: false });
  zip.addReadStream(sheet, SHEET_PART);
  zip.end({ comment: OWN_COMMENT, forceZip64Format: false });
  await Promise.all([finished(sheet), pipeline(zip.outputStream, createWriteStream(target))]);
  if (!options.workbook_password) return;
  const { default: officeCrypto } = await import('officecrypto-tool');
  await writeFile(
    target,
    officeCrypto.encrypt(await readFile(target), { password: options.workbook_password }),
  );
}

async function* sheetXml({
  source,
  sparePath,
  earlier,
  options,
  columns,
  limits,
}: WorkbookRequest): AsyncGenerator<string> {
  const letters = columns.map((_, index) => columnLetters(index + 1));
  let number = 0;
  const rowXml = (cellOf: (address: string, column: FileColumn, index: number) => string): string => {
    if (++number > MOST_ROWS) {
      throw new SluiceError(SqlState.programLimitExceeded, `a sheet holds at most ${MOST_ROWS} rows`);
    }
    const cells = columns
      .map((column, index) => cellOf(`${letters[index]}${number}`, column, index))
      .join('');
    if (cells === '' && options.skip_blank_rows !== false)
      throw new SluiceError(SqlState.dataException, LOST_ROW);
    return `<row r="${number}">${cells}</row>`;
  };

  if (earlier === undefined) {
    yield `${DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">`;
    yield `<cols><col min="1" max="${columns.length}" width="${COLUMN_WIDTH}" customWidth="1"/></cols><sheetData>`;
    if (options.header !== false)
      yield rowXml((address, { name, field }) => textCellXml(address, field ?? name));
  } else
    number = yield* unendedSheet(
      await WorkbookArchive.open(earlier, options.workbook_password, sparePath, limits),
    );
  for await (const rows of readTextRows(source)) {
    const written = rows.map((row) =>
      rowXml((address, { type }, index) => {
        const text = row[index] ?? null;
        return text === null ? '' : cellXml(address, text, type, options.null_value);
      }),
    );
    yield written.join('');
  }
  yield SHEET_END;
}

/** The XML of a sheet that Sluice wrote, up to its last row. Returns the number of that. */
async function* unendedSheet(archive: WorkbookArchive): AsyncGenerator<string, number> {
  let rest = '';
  for await (const text of archive.textOf(SHEET_PART)) {
    rest += text;
    const lastRow = Math.max(0, rest.lastIndexOf('<row '));
    yield rest.slice(0, lastRow);
    rest = rest.slice(lastRow);
  }
  archive.close();
  yield rest.slice(0, -SHEET_END.length);
  return Number(/^<row r="(\d+)"/.exec(rest)?.[1] ?? 0);
}
