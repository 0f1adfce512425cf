import { escapeCodes, escapeMarkup } from '../xml/escapes.js';
import { NUMBER_FORMATS } from './cell-xml.js';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
export const MAIN_NAMESPACE = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const SHEET_PART = 'xl/worksheets/sheet1.xml';
/** Lower numbers belong to Excel's own formats. */
const FIRST_FORMAT_ID = 164;

/** The comment of the zip archive. No spreadsheet keeps it, so a workbook that has it is as Sluice wrote it. */
export const OWN_COMMENT = 'Written by Sluice';

/** All parts of a workbook of one sheet, but for that sheet. */
export function fixedParts(sheetName: string): Record<string, string> {
  const name = escapeMarkup(escapeCodes(sheetName, /\p{Control}/gu));
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      ${contentType('xl/workbook.xml', 'sheet.main')}
      ${contentType('xl/styles.xml', 'styles')}
      ${contentType(SHEET_PART, 'worksheet')}
    </Types>`,
    '_rels/.rels': relations({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': relations({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/workbook.xml': `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONS}">
      <sheets><sheet name="${name}" sheetId="1" r:id="rId1"/></sheets>
    </workbook>`,
    'xl/styles.xml': styles(),
  };
}

function contentType(part: string, kind: string): string {
  const type = `application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml`;
  return `<Override PartName="/${part}" ContentType="${type}"/>`;
}

function relations(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([kind, target], at) =>
      `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

function styles(): string {
  const codes = Object.values(NUMBER_FORMATS);
  const formats = codes.map(
    (code, at) => `<numFmt numFmtId="${FIRST_FORMAT_ID + at}" formatCode="${code}"/>`,
  );
  const style = (id: number): string =>
    `<xf numFmtId="${id}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`;
  const cellStyles = [0, ...codes.map((_, at) => FIRST_FORMAT_ID + at)].map(style);
  return `<styleSheet xmlns="${MAIN_NAMESPACE}">
    <numFmts count="${formats.length}">${formats.join('')}</numFmts>
    <fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills count="2">
      <fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
    </fills>
    <borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
    <cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
    <cellXfs count="${cellStyles.length}">${cellStyles.join('')}</cellXfs>
    <cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
  </styleSheet>`;
}
