import { SluiceError } from '../../errors/sluice-error.js';
import { SqlState } from '../../errors/sql-state.js';
import type { FormatOptions } from '../format-options.js';
import { parseArea, type Area } from './cell-address.js';
import type { Sheet, Workbook } from './read-workbook.js';
import type { Attributes, WorkbookArchive } from './workbook-archive.js';

/** The cells to read. */
export interface Selection {
  readonly sheet: Sheet;
  readonly area?: Area;
  /** A named table knows whether it has a header. */
  readonly header?: boolean;
}

/** Finds what the options `sheet` and `range` name. */
export async function findSelection(
  archive: WorkbookArchive,
  workbook: Workbook,
  { sheet, range }: FormatOptions,
): Promise<Selection> {
  if (range === undefined) return { sheet: findSheet(workbook, sheet) };
  const cells = byAddress(workbook, range, sheet);
  if (cells) return cells;

  const own = findSheet(workbook, sheet).name;
  const named = workbook.names.filter(({ name }) => isSame(name, range));
  const { formula = '' } = named.find((each) => each.sheet === own) ?? named[0] ?? {};
  // In a defined name, one cell is no corner but the whole range.
  const defined = byAddress(workbook, formula.replace(/!([^!:]+)$/, '!$1:$1'), sheet);
  if (defined) return defined;

  const tableName = range.replace(/\[#All\]$/i, '');
  const tables = await readTables(archive, workbook);
  const table = tables.find(({ displayName = '' }) => isSame(displayName, tableName));
  const area = parseArea(table?.ref ?? '');
  if (!table || !area) {
    const names = [...tables.map((each) => each.displayName), ...workbook.names.map(({ name }) => name)];
    throw new SluiceError(SqlState.undefinedObject, `it has no range or table "${range}"`, {
      hint: `Give cells such as B3:F35${names.length > 0 ? `, or one of: ${names.join(', ')}` : ''}.`,
    });
  }
  const totals = tableName === range ? Number(table.totalsRowCount ?? 0) : 0;
  return {
    sheet: findSheet(workbook, table.sheet),
    area: { ...area, bottom: area.bottom - totals },
    header: table.headerRowCount !== '0',
  };
}

function byAddress(workbook: Workbook, address: string, sheet: string | undefined): Selection | undefined {
  const [, quoted, plain, cells = ''] = /^(?:'((?:[^']|'')+)'!|([^!]+)!)?([^!]+)$/.exec(address) ?? [];
  const area = parseArea(cells);
  return area && { sheet: findSheet(workbook, quoted?.replaceAll("''", "'") ?? plain ?? sheet), area };
}

function findSheet({ sheets }: Workbook, wanted: string | undefined): Sheet {
  const found = sheets.find(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : isSame(name, wanted),
  );
  if (found) return found;
  const what = wanted === undefined ? 'visible sheet' : `sheet "${wanted}"`;
  throw new SluiceError(SqlState.undefinedObject, `it has no ${what}`, {
    hint: `Set the option "sheet" to one of: ${sheets.map(({ name }) => name).join(', ')}.`,
  });
}

async function readTables(archive: WorkbookArchive, { sheets }: Workbook): Promise<Attributes[]> {
  const tables: Attributes[] = [];
  for (const sheet of sheets) {
    for (const { kind, part } of await archive.relationsOf(sheet.part)) {
      if (kind !== 'table') continue;
      await archive.visit(part, {
        open(element, attributes) {
          if (element === 'table' && attributes.ref) tables.push({ ...attributes, sheet: sheet.name });
        },
      });
    }
  }
  return tables;
}

function isSame(a: string, b: string): boolean {
  return a.trim().toLowerCase() === b.trim().toLowerCase();
}
