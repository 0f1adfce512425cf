import { openArrow } from './arrow/open-arrow.js';
import { openCsv } from './csv/open-csv.js';
import { assertFieldCount } from './file-limits.js';
import type { FormatName, FormatOptions } from './format-options.js';
import { openJson } from './json/open-json.js';
import type { Field, FileOpener } from './opened-file.js';
import { openParquet } from './parquet/open-parquet.js';
import { openText } from './text/open-text.js';
import { openXlsx } from './xlsx/open-xlsx.js';
import { openXml } from './xml/open-xml.js';

const OPENERS: Record<FormatName, FileOpener<FormatOptions>> = {
  csv: openCsv,
  json: openJson,
  parquet: openParquet,
  text: openText,
  xlsx: openXlsx,
  xml: openXml,
  arrow: openArrow,
};

/** Opens a file that is not compressed. */
export const openFile: FileOpener<FormatOptions> = async (path, options, context, layout) => {
  const file = await OPENERS[options.format](path, options, context, layout);
  assertFieldCount(file?.fields.length ?? 0);
  const { microsecond_fields: names } = options;
  if (!file || !names) return file;
  const typed = (field: Field): Field =>
    names.includes(field.name)
      ? { ...field, type: { kind: 'timestamptz' }, countsMicroseconds: true }
      : field;
  return { ...file, fields: file.fields.map(typed) };
};
