import type { Limits } from '../../types/limits.js';
import { badFile, damaged } from '../file-error.js';
import { isTooLong, rowTooLong } from '../file-limits.js';
import type { FormatOptions } from '../format-options.js';
import type { FileColumn } from '../opened-file.js';
import { RowSpool, type SpooledRows } from '../thread/row-spool.js';
import { findSelection } from './find-selection.js';
import { OWN_COMMENT } from './fixed-parts.js';
import { readWorkbook } from './read-workbook.js';
import { SheetTable, type SheetShape } from './sheet-table.js';
import { SheetVisitor, type SheetRow } from './sheet-visitor.js';
import { WorkbookArchive } from './workbook-archive.js';

interface SheetRequest {
  readonly source: string;
  readonly target: string;
  readonly limits: Limits;
  readonly sparePath: string;
  readonly options: FormatOptions;
  readonly columns: readonly FileColumn[];
}

interface SpooledSheet extends SheetShape, SpooledRows {
  readonly name: string;
  readonly isOwn: boolean;
}

/** Spools the cells that the options select, as the sheet streams by. */
export function readSheet(request: SheetRequest): Promise<SpooledSheet> {
  return spoolSheet(request).catch(damaged('Excel'));
}

async function spoolSheet(request: SheetRequest): Promise<SpooledSheet> {
  const { options, limits } = request;
  const archive = await WorkbookArchive.open(
    request.source,
    options.workbook_password,
    request.sparePath,
    limits,
  );
  const workbook = await readWorkbook(archive);
  const selection = await findSelection(archive, workbook, options);
  const { sheet, area, header = options.header } = selection;
  const spool = new RowSpool(request.target);
  const isOwn = archive.comment === OWN_COMMENT;
  const { total_row = area || isOwn ? 'keep' : undefined } = options;
  const table = new SheetTable(spool, area, { ...options, header, total_row }, request.columns);
  const take = (row: SheetRow): void => {
    // Its cells may all name one long shared text.
    if (
      isTooLong(
        row.cells.map(({ text }) => text),
        limits,
      )
    )
      throw rowTooLong(limits);
    table.add(row);
  };
  await archive.visit(sheet.part, new SheetVisitor(workbook, selection, options, take));
  archive.close();
  const shape = table.finish();
  const names = workbook.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name);
  // A cover or a page of notes must not pass for the data behind it.
  const isCover = shape.fields.length < (request.columns.length === 1 ? 1 : 2);
  if (isCover && names.length > 1 && (options.sheet ?? options.range) === undefined) {
    throw badFile(
      `its first sheet, "${sheet.name}", does not look like a table; set the option "sheet"`,
      `Its sheets are: ${names.join(', ')}.`,
    );
  }
  return { ...shape, ...spool.finish(), name: sheet.name, isOwn };
}
