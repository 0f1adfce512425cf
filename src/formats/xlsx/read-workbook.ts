import { unescapeCodes } from '../xml/escapes.js';
import { RichText } from './rich-text.js';
import { timeKindOf, type TimeKind } from './serial-dates.js';
import { notWorkbook, type Relation, type WorkbookArchive } from './workbook-archive.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  /** What each defined name stands for, such as `Sales!$A$1:$C$9`. A sheet may have names of its own. */
  readonly names: readonly { name: string; formula: string; sheet?: string }[];
  readonly is1904: boolean;
  readonly strings: readonly string[];
  /** For each cell style, the kind of time that it shows a number as. */
  readonly timeKinds: readonly (TimeKind | undefined)[];
}

export async function readWorkbook(archive: WorkbookArchive): Promise<Workbook> {
  const main = partOf(await archive.relationsOf(''), 'officeDocument');
  if (!main?.endsWith('.xml')) throw notWorkbook();
  const relations = await archive.relationsOf(main);
  const sheets: Sheet[] = [];
  const sheetNames: string[] = [];
  const names: Workbook['names'][number][] = [];
  let defined: { name: string; sheet?: string } = { name: '' };
  let is1904 = false;
  await archive.visit(main, {
    open(element, attributes) {
      const { date1904 = '', state = 'visible', localSheetId } = attributes;
      const name = unescapeCodes(attributes.name ?? '');
      if (element === 'workbookPr') is1904 ||= ['1', 'true'].includes(date1904);
      if (element === 'definedName') defined = { name, sheet: sheetNames[Number(localSheetId)] };
      if (element !== 'sheet') return;
      sheetNames.push(name);
      const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      const relation = relations.find((each) => each.id === id && each.kind === 'worksheet');
      if (relation) sheets.push({ name, part: relation.part, isHidden: state !== 'visible' });
    },
    close(element, formula) {
      if (element === 'definedName') names.push({ ...defined, formula });
    },
  });
  if (sheets.length === 0) throw notWorkbook();
  const [strings, styles] = [partOf(relations, 'sharedStrings'), partOf(relations, 'styles')];
  return {
    sheets,
    names,
    is1904,
    strings: strings ? await readStrings(archive, strings) : [],
    timeKinds: styles ? await readTimeKinds(archive, styles) : [],
  };
}

function partOf(relations: readonly Relation[], kind: string): string | undefined {
  return relations.find((relation) => relation.kind === kind)?.part;
}

async function readStrings(archive: WorkbookArchive, part: string): Promise<string[]> {
  const strings: string[] = [];
  const rich = new RichText();
  await archive.visit(part, {
    open: (element) => rich.open(element),
    close: (element, text) => (element === 'si' ? strings.push(rich.take()) : rich.close(element, text)),
  });
  return strings;
}

async function readTimeKinds(archive: WorkbookArchive, part: string): Promise<Workbook['timeKinds']> {
  const codes = new Map<number, string | undefined>();
  const kinds: (TimeKind | undefined)[] = [];
  let list = '';
  await archive.visit(part, {
    open(element, { numFmtId = '0', formatCode }) {
      const id = Number(numFmtId);
      if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(element)) list = element;
      else if (list === 'numFmts' && element === 'numFmt') codes.set(id, formatCode);
      else if (list === 'cellXfs' && element === 'xf') kinds.push(timeKindOf(id, codes.get(id)));
    },
  });
  return kinds;
}
