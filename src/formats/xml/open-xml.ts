import { quoteText } from '../../duckdb-sql/quote.js';
import { unsupported } from '../../errors/sluice-error.js';
import type { SqlType } from '../../types/sql-type.js';
import { readStart } from '../file-ends.js';
import type { FormatOptions } from '../format-options.js';
import type { FieldPick, FileOpener } from '../opened-file.js';
import { readHead } from '../text/read-head.js';
import { toUtf8 } from '../text/to-utf8.js';
import { fillInThread } from '../thread/fill-in-thread.js';
import { spooledFile } from '../thread/spooled-file.js';
import { numberStyles } from '../values/number-style.js';
import { NESTED_MARK, type XmlField } from './xml-field.js';

/** Each record element is a row, and its attributes and children are the fields. */
export const openXml: FileOpener<FormatOptions> = async (source, options, context, columns = []) => {
  const { path, encoding } = await toUtf8(
    source,
    options.encoding ?? (await declaredEncoding(source)),
    context,
    (bytes) => bytes.lastIndexOf('>') + 1,
  );
  const { head, isWhole } = await readHead(path);
  if (isWhole && head.trim() === '') return undefined;
  const request = {
    source: path,
    target: await context.newPath(),
    recordTag: options.record_tag,
    columns,
    limits: context.limits,
  };
  const records = await fillInThread('readRecords', request, context);
  if (!records) return undefined;
  const { fields, last } = records;
  const styles = numberStyles(
    fields.map(({ sample }) => sample),
    options.decimal_separator,
    '.',
  );
  const marks = new Set(styles.map(({ decimal }) => decimal));
  return {
    ...spooledFile(
      records,
      context,
      (line) => `line ${line}`,
      (sql, { index, form }) => valueSql(sql, fields[index], form),
    ),
    head,
    binding: 'keys',
    fields: fields.map((field) => ({ name: field.name, type: typeOf(field), numbers: styles[field.index] })),
    insertion: last && { path, at: last.end },
    continuation:
      last && marks.size <= 1
        ? { encoding, record_tag: last.tag, decimal_separator: [...marks][0] }
        : undefined,
  };
};

async function declaredEncoding(path: string): Promise<string | undefined> {
  const start = (await readStart(path, 200)).toString('latin1');
  const [, name] = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(start) ?? [];
  // A declaration that can be read byte by byte is not in UTF-16, although .NET often says so.
  if (name === undefined || /^utf-?16/i.test(name)) return undefined;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw unsupported(`its encoding, ${name},`, 'Set the option "encoding" to another name for it.');
  }
}

function typeOf({ nests, repeats }: XmlField): SqlType | undefined {
  if (nests) return { kind: 'jsonb' };
  return repeats ? { kind: 'array', element: { kind: 'text' } } : undefined;
}

function valueSql(sql: string, field: XmlField | undefined, form: FieldPick['form']): string {
  const unmarked = `ltrim(${sql}, ${quoteText(NESTED_MARK)})`;
  if (form !== 'json') return unmarked;
  // A field that never nests may spell JSON, as those that Sluice writes do.
  const isJson = field?.nests || field?.repeats ? `${unmarked} <> ${sql}` : `json_valid(${unmarked})`;
  const json = `CASE WHEN ${isJson} THEN ${unmarked} WHEN ${sql} <> '' THEN CAST(to_json(${sql}) AS VARCHAR) END`;
  return field?.repeats
    ? `CASE WHEN starts_with(${json}, '[') THEN ${json} ELSE '[' || ${json} || ']' END`
    : json;
}
